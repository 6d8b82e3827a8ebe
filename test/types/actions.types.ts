import { createAction, createAsyncThunk } from '@reduxjs/toolkit'
import { expectTypeOf } from 'expect-type'
import {
  $type,
  ActionCommand,
  ActionFactory,
  type ActionMessage,
  type ActionOf,
  ActionReducer,
  type ContainedTypeOf,
  creatorOf,
  defineAction,
  type KeysOfType,
  ObservableStore,
  type RequireFields,
  storeActions,
  type TypeContainer,
} from 'leafdux'

export const left = defineAction('user/left')
export const renamed = defineAction('user/renamed', $type<{ name: string }>())
const aged = createAction<number, 'user/aged'>('user/aged')
const pinged = createAction('user/pinged')
const fetched = createAsyncThunk('user/fetched', (id: number) => `user ${id}`)

expectTypeOf(left()).toEqualTypeOf<{ type: 'user/left'; payload: undefined }>()
expectTypeOf(renamed({ name: 'Ada' })).toEqualTypeOf<{ type: 'user/renamed'; payload: { name: string } }>()
expectTypeOf(renamed.type).toEqualTypeOf<'user/renamed'>()
expectTypeOf(renamed.toString()).toEqualTypeOf<'user/renamed'>()
// @ts-expect-error -- takes no payload
left('now')
// @ts-expect-error -- needs its payload
renamed()
// @ts-expect-error -- a wrong payload
renamed({ name: 1 })
// @ts-expect-error -- a value in the place of `$type`
defineAction('user/renamed', { name: '' })
export const nameIn = (action: unknown) => (renamed.match(action) ? action.payload.name : undefined)
expectTypeOf(nameIn).returns.toEqualTypeOf<string | undefined>()

export class User extends ActionFactory.of({ name: '', age: 0 }) {
  @ActionCommand() rename(name: string, loudly?: boolean) {
    this.draft.name = loudly ? name.toUpperCase() : name
  }
  @ActionReducer() age(age: number) {
    return () => ({ ...this.state, age })
  }
  async fetch(id: number) {
    return `user ${id}`
  }
  describe() {
    return this.state.name
  }
}

export class Listening extends ActionFactory.of({ name: '' }) {
  @ActionCommand({ on: left }) ignoresTheAction() {}
  @ActionCommand({ on: renamed }) ours(action: ActionOf<typeof renamed>) {
    this.draft.name = action.payload.name
  }
  @ActionReducer({ on: renamed }) onlyWhatItReads({ payload }: { payload: { name: string } }) {
    return () => payload
  }
  @ActionCommand({ on: [left, renamed] }) either(_action: ActionOf<typeof left | typeof renamed>) {}
  @ActionCommand({ on: [aged, pinged] }) toolkit(_action: ActionOf<typeof aged | typeof pinged>) {}
  @ActionCommand({ on: fetched.fulfilled }) toolkitThunk(_action: { payload: string }) {}
  @ActionCommand({ on: storeActions.reset }) wasReset(_action: { payload: { keys: readonly string[] } }) {}
  @ActionCommand({ on: 'user.rename' }) byType(_action: { payload: Parameters<User['rename']> }) {}
  @ActionCommand({ on: ['user.rename', { type: 'user.age' }] }) byTypes(_action: ActionMessage) {}

  // @ts-expect-error -- the payload in the place of the action
  @ActionCommand({ on: renamed }) payload(_payload: { name: string }) {}
  // @ts-expect-error -- a wrong payload
  @ActionReducer({ on: aged }) wrongPayload(action: { payload: string }) {
    return () => ({ name: action.payload })
  }
  // @ts-expect-error -- accepts only one of the two
  @ActionCommand({ on: [left, renamed] }) one(_action: ActionOf<typeof renamed>) {}
  // @ts-expect-error -- the action is the only argument
  @ActionCommand({ on: 'user.rename' }) spread(_name: string, _loudly: boolean) {}
  // @ts-expect-error -- neither a type nor a creator
  @ActionCommand({ on: 5 }) number() {}
  // @ts-expect-error -- no such option
  @ActionCommand({ of: left }) misspelt() {}
}

export const store = new ObservableStore({ leaves: { user: User } })
export const rename = creatorOf(store.actions.user.rename)
expectTypeOf(rename('Ada').payload).toEqualTypeOf<[name: string, loudly?: boolean]>()
expectTypeOf(creatorOf(store.actions.user.age)).parameters.toEqualTypeOf<[age: number]>()
store.dispatch(rename('Ada'))
store.dispatch(left())
store.dispatch({ type: 'user.age', payload: [36] } as ActionMessage)
// @ts-expect-error -- a wrong argument
rename(1)
// @ts-expect-error -- a thunk has no creator
creatorOf(store.actions.user.fetch)

expectTypeOf<ActionOf<typeof store>['type']>().toEqualTypeOf<
  'user.rename' | 'user.age' | 'user.fetch/pending' | 'user.fetch/fulfilled' | 'user.fetch/rejected'
>()
export function narrow(action: ActionOf<typeof store>) {
  store.dispatch(action)
  if (action.type === 'user.age') expectTypeOf(action.payload).toEqualTypeOf<[age: number]>()
  if (action.type === 'user.fetch/pending') expectTypeOf(action.meta.args).toEqualTypeOf<[id: number]>()
  if (action.type === 'user.fetch/fulfilled') expectTypeOf(action.payload).toEqualTypeOf<string>()
  if (action.type === 'user.fetch/rejected') expectTypeOf(action.meta.aborted).toEqualTypeOf<boolean>()
}
const creators = { left, renamed, version: 1, format: () => 'text' }
expectTypeOf<ActionOf<typeof creators>>().toEqualTypeOf<ReturnType<typeof left> | ReturnType<typeof renamed>>()
expectTypeOf<ActionOf<typeof storeActions>['payload']['keys']>().toEqualTypeOf<readonly string[]>()

expectTypeOf($type<Date>()).toEqualTypeOf<TypeContainer<Date>>()
expectTypeOf<ContainedTypeOf<TypeContainer<1 | 2>>>().toEqualTypeOf<1 | 2>()
expectTypeOf<KeysOfType<{ a: string; b: number; c: 'c'; d?: string }, string>>().toEqualTypeOf<'a' | 'c'>()
type Named = RequireFields<{ name?: string; age?: number }, 'name'>
expectTypeOf<Named['name']>().toEqualTypeOf<string>()
export const named: Named = { name: 'Ada' }
// @ts-expect-error -- the field is required
export const nameless: Named = { age: 36 }
