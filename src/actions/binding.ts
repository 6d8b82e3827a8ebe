import { mistake } from '../errors/mistake.js'
import type { Leaf, LeafStore, Member } from './leaf.js'
import { type Body, type MemberSpec, specOf } from './metadata.js'
import { findSpied, watchForSpies } from './spies.js'

/** A method or getter of a factory instance. */
export interface Method {
  readonly binding: Binding
  readonly name: string
  /** As the class wrote it. The prototype keeps this too, which is why `super.method()` dispatches nothing. */
  readonly body: Body
  /** The instance's own function, which callers get. */
  readonly bound: (...args: unknown[]) => unknown
  spec: MemberSpec | undefined
}

/** The store of the classic form, in which factories that belong to none mount themselves. */
export interface DefaultStore {
  readonly store: LeafStore
  adopt(binding: Binding): void
}

/** The classic form is defined by having one store for the whole program. */
let defaultStore: DefaultStore | undefined

export function setDefaultStore(store: DefaultStore): void {
  defaultStore = store
}

// Users hand in a factory or one of its methods, and nothing else. Properties on those would take up names that are theirs.
const bindings = new WeakMap<object, Binding>()
const methods = new WeakMap<object, Method>()

export const bindingOf = (factory: unknown): Binding | undefined => bindings.get(factory as object)

/** What a factory's bound method stands for. Outside production, that can also be a test's spy in the method's place. */
export function methodOf(bound: unknown): Method | undefined {
  const method = methods.get(bound as object)
  return method ?? (process.env.NODE_ENV !== 'production' ? findSpied(bound) : undefined)
}

/** The hidden half of a factory: its bound methods, and its tie to a leaf. Kept apart so as to take up no names. */
export class Binding {
  readonly factory: { leaf(): string }
  readonly initial: unknown
  leaf: Leaf | undefined
  /** Whether it mounted itself, and so follows the default store. */
  isSelfMounted = false
  readonly #base: { leaf(): string }
  readonly #methods = new Map<string, Method>()
  #specsKnown = false

  /** @param base The prototype at which the user's classes end. */
  constructor(factory: { leaf(): string }, base: { leaf(): string }, initial: unknown) {
    this.factory = factory
    this.initial = initial
    this.#base = base
    bindings.set(factory, this)
    if (process.env.NODE_ENV !== 'production') watchForSpies(this.#methods)
    for (let owner = Reflect.getPrototypeOf(factory); owner && owner !== base; owner = Reflect.getPrototypeOf(owner)) {
      for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
        if (name !== 'constructor' && !this.#methods.has(name)) this.#bind(name, descriptor)
      }
    }
  }

  /** The key that its class asks for by overriding `leaf()`. */
  get declaredKey(): string | undefined {
    const { factory } = this
    if (typeof factory.leaf !== 'function') throw mistake('hidden-member', `${factory.constructor.name}.leaf`)
    return factory.leaf === this.#base.leaf ? undefined : factory.leaf()
  }

  /** Its decorated members. Standard decorators report after the base constructor, so this waits until mounting. */
  decorated(key: string): Method[] {
    const hidden = ['state', 'draft', 'task', 'peer'].find(
      (name) => Object.hasOwn(this.factory, name) && !this.#methods.has(name),
    )
    if (hidden) throw mistake('hidden-member', `${key}.${hidden}`)
    const found = [...this.#methods.values()].filter((method) => (method.spec = specOf(this.factory, method.name)))
    for (const { name, bound } of found) {
      const own = Object.getOwnPropertyDescriptor(this.factory, name)
      if ((own?.get ?? own?.value) !== bound) throw mistake('hidden-member', `${key}.${name}`)
    }
    this.#specsKnown = true
    return found
  }

  /** Its leaf, for the use of the member of that name. */
  requireLeaf(name: string): Leaf {
    const { leaf } = this
    if (leaf?.mounted && (!this.isSelfMounted || leaf.store === defaultStore?.store || leaf.store.transaction.active))
      return leaf
    if ((leaf && !this.isSelfMounted) || !defaultStore || this.declaredKey === undefined) {
      throw mistake('not-mounted', `${leaf?.key ?? this.declaredKey ?? this.factory.constructor.name}.${name}`)
    }
    defaultStore.adopt(this)
    return this.leaf!
  }

  /** The member of that name on its leaf. After a hot swap that is the successor's, so old references keep working. */
  requireMember(name: string): Member {
    const leaf = this.requireLeaf(name)
    const member = leaf.members.get(name)
    if (!member) throw mistake('not-mounted', `${leaf.key}.${name}`)
    return member
  }

  #bind(name: string, { value, get, set }: TypedPropertyDescriptor<unknown>): void {
    const body = get ?? value
    if (typeof body !== 'function') return
    const bound = (...args: unknown[]): unknown =>
      (this.#specsKnown ? method.spec : specOf(this.factory, name))
        ? this.requireMember(name).call(args)
        : method.body.apply(this.factory, args)
    const method: Method = { binding: this, name, body: body as Body, bound, spec: undefined }
    this.#methods.set(name, method)
    methods.set(bound, method)
    Object.defineProperty(this.factory, name, {
      configurable: true,
      ...(get ? { get: bound, set } : { value: bound, writable: true }),
    })
  }
}
