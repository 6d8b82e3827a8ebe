// The package's tests also compile this file against Immutable 4.

import { expectTypeOf } from 'expect-type'
import { List, Map, OrderedMap, Record, Set, Stack } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ANY, ObservableStore, type StateOf } from 'leafdux'

export const Address = Record({ city: 'nowhere', size: 0 })
export class Profile extends Record({
  name: 'nobody',
  address: Address(),
  scores: List<number>(),
  friends: Map<number, { since: number }>(),
  roles: Set<string>(),
  trail: Stack<string>(),
}) {
  get initial() {
    return this.name.charAt(0)
  }
}

export class Profiles extends ActionFactory.of(Profile) {
  @ActionReducer() rename(name: string) {
    return (state: Profile) => state.set('name', name)
  }
  @ActionReducer() score(points: number) {
    return () => this.state.update('scores', (scores) => scores.push(points))
  }
  @ActionCommand() move(city: string) {
    this.draft.set('name', 'moved')
    this.draft.address = this.draft.address.set('city', city)
    // @ts-expect-error -- a nested Record is replaced whole
    this.draft.address.city = city
    // @ts-expect-error -- a wrong type
    this.draft.name = 1
    // @ts-expect-error -- not a field
    this.draft.initial = 'A'
  }
  // @ts-expect-error -- spreading a Record gives its innards
  @ActionReducer() spread() {
    // oxlint-disable-next-line typescript/no-misused-spread
    return (state: Profile) => ({ ...state, name: 'Ada' })
  }
  // @ts-expect-error -- another Record
  @ActionReducer() other() {
    return () => Address()
  }
}
export class Addresses extends ActionFactory.of(Address) {}
export class Stock extends ActionFactory.of(OrderedMap<string, number>()) {
  @ActionCommand() put(name: string) {
    this.draft.set(name, 1)
  }
  @ActionReducer() take(name: string) {
    return (stock: OrderedMap<string, number>) => stock.delete(name)
  }
}
export class Queue extends ActionFactory.of(List<Profile>()) {
  @ActionCommand() add(profile: Profile) {
    this.draft.push(profile)
  }
  // @ts-expect-error -- a List of something else
  @ActionReducer() names() {
    return (queue: List<Profile>) => queue.map((profile) => profile.name)
  }
}
export class Settings extends ActionFactory.of(Map({ volume: 1, balance: 0 })) {}

export const store = new ObservableStore({
  leaves: { profile: Profiles, address: Addresses, stock: Stock, queue: Queue, settings: Settings },
})
expectTypeOf<StateOf<Profiles>>().toEqualTypeOf<Profile>()
expectTypeOf(store.get('profile.name')).toEqualTypeOf<string>()
expectTypeOf(store.get('profile.initial')).toEqualTypeOf<string>()
expectTypeOf(store.get('profile.address.city')).toEqualTypeOf<string>()
expectTypeOf(store.get('address.size')).toEqualTypeOf<number>()
expectTypeOf(store.get('profile.scores.0')).toEqualTypeOf<number | undefined>()
expectTypeOf(store.get('profile.friends.7.since')).toEqualTypeOf<number | undefined>()
expectTypeOf(store.get(['stock', 'apples'])).toEqualTypeOf<number | undefined>()
expectTypeOf(store.get(['queue', 0, 'name'])).toEqualTypeOf<string | undefined>()
// Immutable 5 knows the keys of such a Map, and Immutable 4 does not. Either way a path agrees with `get`.
const volume = store.getState().settings.get('volume')
expectTypeOf(store.get('settings.volume')).toEqualTypeOf<typeof volume>()
store.observe(['stock', ANY], (next) => expectTypeOf(next).toEqualTypeOf<number | undefined>())
store.observe(['address', ANY], (next) => expectTypeOf(next).toEqualTypeOf<string | number | undefined>())
// @ts-expect-error -- a misspelt field
store.get('profile.nmae')
// @ts-expect-error -- a method of Records
store.get('profile.set')
// @ts-expect-error -- a List has only its items
store.get('queue.size')
// @ts-expect-error -- a key of the wrong type
store.get(['profile', 'friends', 'ada'])
// @ts-expect-error -- a step into a Set
store.get(['profile', 'roles', 'admin'])
// @ts-expect-error -- a step into a Stack
store.get(['profile', 'trail', 0])

store.load({ profile: new Profile(), stock: OrderedMap({ apples: 1 }) })
store.load({ profile: { address: { city: 'Paris' }, scores: [1], roles: ['admin'], trail: ['home'] } })
store.load({ stock: { apples: 1 }, settings: { volume: 2 }, queue: [new Profile()] })
// @ts-expect-error -- a wrong field
store.load({ profile: { name: 1 } })
// @ts-expect-error -- a misspelt field
store.load({ profile: { nmae: 'Ada' } })
// @ts-expect-error -- a wrong value
store.load({ stock: { apples: 'one' } })
// @ts-expect-error -- the items of a List are not revived
store.load({ queue: [{ name: 'Ada' }] })
