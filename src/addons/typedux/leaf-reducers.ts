import { mistake } from '../../errors/mistake.js'
import { isPlain } from '../../values/kind.js'
import { revive, unshadow } from '../../values/revive.js'
import type { ActionMessage } from './messages.js'
import type { IStateConstructor, State } from './state.js'
import type { Unchecked } from './unchecked.js'

/** Owns a key of the root. A method that is named as a message's type is called with the state and its `args`. */
export interface ILeafReducer<S = Unchecked, Message = ActionMessage<S>> {
  leaf(): string
  /** Makes the state from what was preloaded at its key, or from `{}`. */
  defaultState(saved?: Unchecked): S
  /** Runs when `{ type: '@INIT' }` is dispatched. */
  init?(state: S): S
  /** Gets each message for its leaf, before the factory's method does, and each action that is for no leaf. */
  handle?(state: S, message: Message): S
  /** Is told when it, or a method of its leaf, throws. */
  handleError?(state: S, message: Message, error: Error): unknown
}

/** A leaf reducer that makes its state with a class. */
export class DefaultLeafReducer<
  Type = string,
  S extends State<Type> = Unchecked,
  StateClass extends new (saved?: Unchecked) => S = new (saved?: Unchecked) => S,
  Message = ActionMessage<S>,
> implements ILeafReducer<S, Message> {
  readonly #leaf: string
  readonly #stateClass: StateClass

  constructor(leaf: string, stateClass: StateClass & (new (saved?: Unchecked) => S)) {
    if (typeof stateClass !== 'function') {
      throw mistake('bad-argument', leaf, stateClass, 'stateClass')
    }
    this.#leaf = leaf
    this.#stateClass = stateClass
  }

  /** A state made by the class's `fromJS` or, where it has none, by its constructor. */
  static stateFromJS<S>(stateClass: new () => S, saved: unknown): S {
    const { fromJS } = stateClass as { fromJS?: (saved: unknown) => S }
    return fromJS ? fromJS.call(stateClass, saved) : construct(stateClass, saved)
  }

  /** A leaf reducer that makes its state with the class's `fromJS`. */
  static makeLeafReducer<Type, S extends State<Type>>(
    leaf: string,
    stateClass: IStateConstructor<Type, S>,
  ): DefaultLeafReducer<Type, S, IStateConstructor<Type, S>> {
    return Object.assign(new DefaultLeafReducer<Type, S, IStateConstructor<Type, S>>(leaf, stateClass), {
      defaultState: (saved: unknown = {}) => DefaultLeafReducer.stateFromJS(stateClass, saved),
    })
  }

  /** The key that it owns. */
  leaf(): string {
    return this.#leaf
  }

  /** The class of its state. */
  stateType(): StateClass {
    return this.#stateClass
  }

  /** Gives what was saved to the constructor of its state class. */
  defaultState(saved?: Unchecked): S {
    return construct(this.#stateClass, saved)
  }
}

/** The reducer of a leaf that only factories change, from its initial state or its key. */
export function simpleReducer(stateOrKey: string | State<string>): ILeafReducer {
  const initial = (typeof stateOrKey === 'string' ? { type: stateOrKey } : unshadow(stateOrKey)) as State<unknown>
  const key = initial?.type
  if (typeof key !== 'string') {
    throw mistake('bad-reducer', 'reducers', stateOrKey)
  }
  return { leaf: () => key, defaultState: (saved = {}) => fillIn(initial, saved, key) }
}

function construct<S>(stateClass: new (saved?: unknown) => S, saved: unknown): S {
  try {
    return new stateClass(saved)
  } catch (error) {
    // The usual Record subclass ends its constructor with Object.assign(this, props), which Immutable refuses.
    if (!(error instanceof Error && error.message.includes('Cannot set on an immutable record'))) throw error
    return fillIn(unshadow(new stateClass()), saved, stateClass.name) as S
  }
}

function fillIn(initial: unknown, saved: unknown, subject: string): unknown {
  if (isPlain(saved) && Object.keys(saved).length === 0) return initial
  return revive(initial, saved, subject, [])
}
