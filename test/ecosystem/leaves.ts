import { List, Record } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk } from 'leafdux'
import type { Middleware } from 'redux'

export class Counter extends ActionFactory.of({ count: 0 }) {
  fetches = 0

  @ActionCommand()
  add(amount: number) {
    this.draft.count += amount
  }

  @ActionCommand()
  double() {
    this.draft.count *= 2
  }

  @ActionCommand()
  fail(error: Error) {
    this.draft.count = -1
    throw error
  }

  @ActionThunk()
  async fetch(amount: number) {
    this.fetches++
    this.add(await this.task.wait(amount))
    return this.state.count
  }
}

export class ProfileState extends Record({ name: 'nobody', tags: List<string>() }) {
  get initial() {
    return this.name[0]
  }
}

export class Profile extends ActionFactory.of(ProfileState) {
  @ActionReducer()
  rename(name: string) {
    return (state: ProfileState) => state.set('name', name)
  }

  @ActionReducer()
  tag(tag: string) {
    return (state: ProfileState) => state.update('tags', (tags) => tags.push(tag))
  }
}

/** Middleware that adds each action's type to the list, after the prefix. */
export const logTo =
  (types: string[], prefix = ''): Middleware =>
  () =>
  (next) =>
  (action: any) => {
    types.push(prefix + action.type)
    return next(action)
  }

/** Observes the target, and returns the list of the values that it hears. */
export function heardAt(store, target) {
  const values: any[] = []
  store.observe(target, (next) => values.push(next))
  return values
}
