import type { Reducer, StoreEnhancer, UnknownAction } from 'redux'
import { isFunction, isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { LeafduxError } from '../../index.js'
import { readKey } from '../../values/keys.js'
import { type Fields, isPlain } from '../../values/kind.js'
import type { ILeafReducer } from './leaf-reducers.js'
import { type ActionMessage, toAction, toMessage } from './messages.js'
import { defaultStateOf, type ReducerList } from './reducer-list.js'

/** Gets the error of a reducer, with the leaf reducer of the leaf that it was for, if there is one. */
export type RootReducerErrorHandler = (error: Error, reducer?: ILeafReducer) => void

/** Runs TypeDux's kinds of reducer around the core's root reducer, and reports their errors as TypeDux does. */
export class RootReducer {
  onError: RootReducerErrorHandler | undefined
  list: ReducerList
  /** What these reducers returned. They run outside the core, which takes their plain objects for saved data. */
  readonly #ownStates = new WeakSet<object>()

  constructor(list: ReducerList) {
    this.list = list
  }

  /** The enhancer with this outside it, so that DevTools replay these reducers too. */
  around(enhancer: StoreEnhancer = (createStore) => createStore): StoreEnhancer {
    return (createStore) => (core, state) => {
      const reducer: Reducer<Fields> = (root, action) => this.#reduce(core as unknown as Reducer<Fields>, root, action)
      return enhancer(createStore)(reducer as unknown as typeof core, state)
    }
  }

  /** The state for what the core takes to be saved data, made by the key's present leaf reducer or else by its first. */
  stateFrom(saved: unknown, key: string, first: ILeafReducer): unknown {
    return this.#ownStates.has(saved as object) ? saved : defaultStateOf(this.list.ofLeaves.get(key) ?? first, saved)
  }

  #reduce(core: Reducer<Fields>, given: Fields | undefined, action: UnknownAction): Fields {
    const message = toMessage(action, given)
    if (!message) return this.#withDefaults(core(given, action))
    const root = this.#reduceLeaves(core, this.#withDefaults(given ?? {}), action, message)
    try {
      const next = this.list.ofRoot.reduce((state, reducer) => requireRoot(reducer(state, message)), root)
      if (next !== root) for (const key of this.list.ofLeaves.keys()) this.#markAsOwn(next[key])
      return this.#withDefaults(next)
    } catch (error) {
      if (!this.onError || !given) throw error
      this.onError(error as Error)
      return given
    }
  }

  #reduceLeaves(core: Reducer<Fields>, start: Fields, action: UnknownAction, message: ActionMessage): Fields {
    let root = start
    for (const [key, reducer] of this.list.ofLeaves) {
      if (message.leaf && message.leaf !== key) continue
      try {
        const state = reduceLeaf(reducer, root[key], message)
        if (state !== root[key]) root = { ...root, [key]: this.#markAsOwn(state) }
      } catch (error) {
        this.#report(error as Error, key, start, message)
        if (message.leaf) return root
      }
    }
    try {
      return core(root, toAction(action, root))
    } catch (error) {
      // No store can be made from a state that the core refuses at the start. And only a throw ends a loop of observers,
      // since the leaf reducers have changed the state again.
      if (action.type.startsWith('@@') || (error instanceof LeafduxError && error.code === 'observer-loop')) throw error
      this.#report(error as Error, message.leaf, start, message)
      return root
    }
  }

  #markAsOwn(state: unknown): unknown {
    if (isObject(state)) this.#ownStates.add(state)
    return state
  }

  #withDefaults(root: Fields): Fields {
    for (const [key, reducer] of this.list.ofLeaves) {
      if (readKey(root, key) === undefined) root = { ...root, [key]: defaultStateOf(reducer) }
    }
    return root
  }

  #report(error: Error, key: string | undefined, root: Fields, message: ActionMessage): void {
    const reducer = this.list.ofLeaves.get(key!)
    reducer?.handleError?.(root[key!], message, error)
    if (this.onError) this.onError(error, reducer)
    else console.error(`[leafdux] ${message.type} failed:`, error)
  }
}

function reduceLeaf(reducer: ILeafReducer, state: unknown, message: ActionMessage): unknown {
  const take = (next: unknown = state): unknown => (state = next)
  if (message.type === '@INIT') take(reducer.init?.(state))
  take(reducer.handle?.(state, message))
  const method: unknown = message.args && Reflect.get(reducer, message.type)
  return isFunction(method) ? take(method.call(reducer, state, ...message.args!)) : state
}

function requireRoot(root: unknown): Fields {
  if (isPlain(root)) return root
  throw mistake('bad-state', 'reducers', root, 'rootFunction')
}
