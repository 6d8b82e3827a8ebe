// The store of the classic form, in code that is written for `strict`. Only here does `any` reach a user.

import { expectTypeOf } from 'expect-type'
import { Record } from 'immutable'
import {
  ActionFactory,
  type ActionOf,
  ActionReducer,
  ANY,
  type AnyStore,
  type LeafReducer,
  ObservableStore,
  type StateOf,
} from 'leafdux'
import { applyMiddleware, type Store, type UnknownAction } from 'redux'

export class ProfileState extends Record({ name: 'nobody', city: null as string | null }) {
  declare name: string
}
export class ProfileActions extends ActionFactory<ProfileState> {
  constructor() {
    super(ProfileState)
  }
  override leaf() {
    return 'profile'
  }
  @ActionReducer() rename(name: string) {
    return (state: ProfileState) => state.set('name', name)
  }
}
const visits: LeafReducer<number> = { leaf: () => 'visits', defaultState: () => 0, handle: (count) => count + 1 }

export const store = ObservableStore.createObservableStore(
  [ProfileActions, new ProfileActions(), visits],
  applyMiddleware(),
  { visits: 1 },
)
expectTypeOf(store).toEqualTypeOf<AnyStore>()
expectTypeOf<StateOf<typeof store>>().toBeAny()
expectTypeOf<ActionOf<typeof store>>().toEqualTypeOf<UnknownAction>()
export const asRedux: Store = store
// @ts-expect-error -- neither a factory nor a leaf reducer
ObservableStore.createObservableStore([(state = 0) => state])

declare const steps: string[]
expectTypeOf(store.get(steps)).toBeAny()
expectTypeOf(store.get(steps.join('.'))).toBeAny()
expectTypeOf(store.get('any.path.0')).toBeAny()
expectTypeOf(store.mount('more', ProfileActions).get(['any', 'path'])).toBeAny()
store.observe(['profile', ANY], (_next: string, _previous: string) => {})
store.observe(
  (state) => state.profile,
  (_next: ProfileState) => {},
)
store.actions.profile.rename('Ada')
store.dispatch({ type: 'any' })
store.load({ any: 1 })
store.reset('any')
// @ts-expect-error -- not a path
store.get(1)
