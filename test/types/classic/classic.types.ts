/* oxlint-disable no-unused-vars -- kept as its users write it */
// The classic form as TypeDux users write it. The tsconfig.json beside this file has the settings that it needs.

import { expectTypeOf } from 'expect-type'
import { Record } from 'immutable'
import { ActionFactory, type ActionMessage, ActionReducer, ActionThunk, ObservableStore, Promised } from 'leafdux'
import { compose, type StoreEnhancer } from 'redux'

declare const enhancers: StoreEnhancer[]

const ProfileRecord = Record({ name: 'nobody', city: null })
class ProfileState extends ProfileRecord {
  name: string
  city: string
  constructor(props: any = {}) {
    super(props)
    Object.assign(this, props)
  }
}
interface ProfileMessage extends ActionMessage<ProfileState> {}

class ProfileActions extends ActionFactory<ProfileState, ProfileMessage> {
  constructor() {
    super(ProfileState)
  }
  leaf(): string {
    return 'profile'
  }
  getName() {
    return this.state.name
  }
  @ActionReducer() rename(name: string) {
    return (state: ProfileState) => state.set('name', name)
  }
  @ActionThunk() greet() {
    return Promised((dispatch, getState) => Promise.resolve('hello'))
  }
}

const store = ObservableStore.createObservableStore([], compose(...enhancers), null)
const stop = store.observe(['profile', 'name'], (next, previous) => {})
new ProfileActions().rename('Ada')

expectTypeOf(new ProfileActions().getName()).toEqualTypeOf<string>()
expectTypeOf(new ProfileActions().greet()).toEqualTypeOf<Promise<string>>()
// @ts-expect-error -- a wrong argument
new ProfileActions().rename(1)
// Under these settings the modern form is still checked.
const modern = new ObservableStore({ leaves: { profile: ProfileActions } })
expectTypeOf(modern.get('profile.city')).toEqualTypeOf<string>()
// @ts-expect-error -- a misspelt path
modern.get('profile.ctiy')
