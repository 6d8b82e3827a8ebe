import { expectTypeOf } from 'expect-type'
import { ActionCommand, ActionReducer, ObservableStore } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { ActionMutation, Outbox, type QueuedMutation } from 'leafdux/outbox'

type Issue = { id: string; title: string }
declare const reply: Promise<Issue>

export class Issues extends entityLeaf<Issue>() {
  @ActionCommand() touch() {}
  @ActionReducer() restore(id: string) {
    return (state: Readonly<Record<string, Issue>>) => ({ ...state, [id]: { id, title: '' } })
  }
  @ActionMutation({ optimistic: 'update', result: 'upsert' }) async edit(_id: string, _fields: Partial<Issue>) {
    expectTypeOf(this.task.idempotencyKey).toEqualTypeOf<string>()
    return reply
  }
  @ActionMutation({ optimistic: 'restore', result: 'touch', timeout: 1 }) async revive(_id: string) {}
  @ActionMutation() async ping() {}

  // @ts-expect-error There is no such action.
  @ActionMutation({ optimistic: 'updat' }) async misspelt(_id: string, _fields: Partial<Issue>) {}
  // @ts-expect-error `update` needs the fields too.
  @ActionMutation({ optimistic: 'update' }) async short(_id: string) {}
  // @ts-expect-error `remove` takes ids.
  @ActionMutation({ optimistic: 'remove' }) async wrongArgument(_id: number) {}
  // @ts-expect-error `upsert` takes rows.
  @ActionMutation({ result: 'upsert' }) async wrongResult() {
    return 1
  }
  // @ts-expect-error A mutation is no action.
  @ActionMutation({ optimistic: 'ping' }) async nested() {}
  // @ts-expect-error It has to return a promise.
  @ActionMutation() sync() {}
}

const store = new ObservableStore({ leaves: { issues: Issues, outbox: Outbox } })
const { issues, outbox } = store.actions
expectTypeOf(issues.edit('a', {})).toEqualTypeOf<Promise<Issue>>()
expectTypeOf(outbox.pending).toEqualTypeOf<readonly QueuedMutation[]>()
store.status(issues.edit)
// @ts-expect-error Its own actions are hidden.
outbox.settle()
