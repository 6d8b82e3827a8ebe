import { mistake } from '../errors/mistake.js'
import { currentTask, type Task } from '../tasks/task.js'
import { hideFromVue } from '../values/foreign.js'
import type { Class } from '../values/kind.js'
import type { Draft } from '../values/value-types.js'
import { Binding } from './binding.js'

declare const types: unique symbol

/** The action that a decorated method of a leaf with state `S` dispatches. */
export type ActionMessage<S = unknown> = {
  /** `<key>.<method>` */
  readonly type: string
  /** The method's arguments. */
  readonly payload: readonly unknown[]
  /** For the compiler only. */
  readonly [types]?: { state: S }
}

/** Any factory, seen only by the type of its state. Comparing no more keeps factories that use each other acyclic. */
export interface FactoryOf<S = unknown> {
  readonly [types]: { state: S }
}

/** The state of a factory instance. Unlike a conditional type, this resolves inside a generic subclass too. */
export type StateIn<Factory extends FactoryOf> = Factory[typeof types]['state']

/** A state, or a class or function that makes one. */
export type Initial<S> = S | (new () => S) | (() => S)

function make<S>(maker: () => S): S {
  const property = Object.getOwnPropertyDescriptor(maker, 'prototype')
  const prototype = property?.value as object
  // A `function` with no methods may return the state, even a primitive, or be an old-style class that fills `this`.
  if (
    property?.writable &&
    Reflect.ownKeys(prototype).length === 1 &&
    Object.getPrototypeOf(prototype) === Object.prototype
  ) {
    const instance = Object.create(prototype) as S
    const result = maker.call(instance)
    return result === undefined ? instance : result
  }
  try {
    // This runs none of the maker's code, and throws unless it is a constructor.
    Reflect.construct(Object, [], maker)
  } catch {
    return maker()
  }
  return Reflect.construct(maker, []) as S
}

/** The base of the class that owns one leaf of the state. Its decorated methods are the leaf's actions. */
export abstract class ActionFactory<S, M = ActionMessage<S>> {
  /** For the compiler only. */
  declare readonly [types]: { state: S; message: M }
  readonly #binding: Binding

  /** @param initial The leaf's initial state, or a class or function that makes it, given no arguments. */
  constructor(initial: Initial<S>) {
    const state = typeof initial === 'function' ? make(initial as () => S) : initial
    if (state === undefined) throw mistake('bad-state', new.target.name)
    this.#binding = new Binding(this, ActionFactory.prototype, state)
  }

  /** A base class with this initial state, from which the state's type is inferred. */
  static of<S>(initial: Initial<S>): new () => ActionFactory<S> {
    return class extends ActionFactory<S> {
      constructor() {
        super(initial)
      }
    }
  }

  /** A snapshot of the leaf's state. Inside an action it holds the changes made so far. */
  get state(): Readonly<S> {
    return this.#binding.requireLeaf('state').read() as S
  }

  /** The state to write to, inside an `@ActionCommand()`. */
  protected get draft(): Draft<S> {
    const leaf = this.#binding.requireLeaf('draft')
    if (leaf.running !== 'command')
      throw leaf.store.transaction.fail(mistake('draft-outside-command', `${leaf.key}.draft`))
    return leaf.drafting!.draft() as Draft<S>
  }

  /** The run's `signal` and `wait`, in an `@ActionThunk()`: before its first `await`, or after an `await wait(…)`. */
  protected get task(): Task {
    const { key, store } = this.#binding.requireLeaf('task')
    const task = !store.transaction.active && currentTask(store)
    if (!task) throw store.transaction.fail(mistake('task-outside-thunk', `${key}.task`))
    return task
  }

  /** The one factory in this store that is an instance of that class. */
  protected peer<F extends FactoryOf>(factory: Class<F>): F {
    const { key, store } = this.#binding.requireLeaf('peer')
    return store.peer(factory, key) as F
  }

  /** The key of the leaf. An override must agree with the key that the factory is mounted at. */
  leaf(): string {
    return this.#binding.requireLeaf('leaf').key
  }
}

hideFromVue(ActionFactory)
