import { mistake } from '../../errors/mistake.js'
import { copyAs } from '../../values/keys.js'
import { type ImmutableValue, kindOf } from '../../values/kind.js'
import type { Unchecked } from './unchecked.js'

/** A state that names itself in `type`. Listed among a store's reducers, it owns the key of that name. */
export interface State<Type> {
  type: Type
  [key: string]: Unchecked
}

/** A root state whose leaves are not known to the compiler. */
export type TRootState = State<string>

/** A state class that can be rebuilt from saved data. */
export interface IStateConstructor<Type, S extends State<Type>> {
  /** By convention, the key of its leaf. */
  Key?: string
  new (saved?: Unchecked): S
  fromJS(saved: Unchecked): S
}

/** A shallow copy of the state, of the same class, with the fields of each patch in turn. */
export function patchState<S extends object>(state: S, ...patches: NoInfer<Partial<S>>[]): S {
  const kind = kindOf(state)
  if (kind === 'object' || kind === 'instance') return Object.assign(copyAs(state), ...patches) as S
  if (kind === 'Record' || kind === 'Map') {
    const fields = Object.entries(Object.assign({}, ...patches) as object)
    return fields.reduce((patched, [key, value]) => patched.set(key, value), state as S & ImmutableValue)
  }
  throw mistake('bad-argument', 'patchState', state, 'patchable')
}
