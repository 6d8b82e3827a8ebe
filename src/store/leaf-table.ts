import type { UnknownAction } from 'redux'
import { type Binding, bindingOf, type Method } from '../actions/binding.js'
import { ActionFactory } from '../actions/action-factory.js'
import { mistake } from '../errors/mistake.js'
import { defineField } from '../values/keys.js'
import type { Class } from '../values/kind.js'
import type { Handler } from './transaction.js'
import type { LeafOwner, StoreLeaf } from './store-leaf.js'

/** The binding of a factory instance, or of a new instance of a factory class. */
export function instantiate(factory: unknown, store: LeafOwner, subject: string): Binding {
  const isClass = typeof factory === 'function' && factory.prototype instanceof ActionFactory
  const binding = bindingOf(isClass ? new (factory as new () => unknown)() : factory)
  if (!binding) throw mistake('bad-factory', subject, factory)
  const leaf = binding.leaf as StoreLeaf | undefined
  if (leaf?.bindings.includes(binding) && (leaf.store === store || leaf.store.connection)) {
    throw mistake('mounted-twice', subject)
  }
  return binding
}

/** The leaves of a store, with their methods indexed by action type so that no action has to search them. */
export class LeafTable {
  readonly leaves = new Map<string, StoreLeaf>()
  /** For each type, its own method and then its listeners in mount order. */
  readonly handlers = new Map<string, readonly Handler[]>()
  /** The leaves that have a plain reducer, which sees every action. */
  withReducers: readonly StoreLeaf[] = []
  /** The factory instances by key. */
  readonly actions: Record<string, unknown> = {}
  /** Whether the leaves have changed since the root reducer last finished an action. */
  changed = true
  /** How often a factory has been put on a leaf or taken off one. */
  changes = 0
  /** Spares the stores that have no external action a look-up at each commit. */
  #hasExternal = false
  readonly #peers = new Map<Class, unknown>()

  add(leaf: StoreLeaf): StoreLeaf {
    if (this.leaves.has(leaf.key)) throw mistake('duplicate-key', leaf.key)
    this.leaves.set(leaf.key, leaf)
    leaf.mounted = true
    if (leaf.reducer) this.withReducers = [...this.withReducers, leaf]
    this.changed = true
    return leaf
  }

  remove(leaf: StoreLeaf): void {
    this.detach(leaf)
    leaf.mounted = false
    this.leaves.delete(leaf.key)
    this.withReducers = this.withReducers.filter((other) => other !== leaf)
  }

  /** Whether the action's own method, or a listener to it, has the option `external`. */
  isExternal({ type }: UnknownAction): boolean {
    return this.#hasExternal && (this.handlers.get(type)?.some((handler) => handler.isExternal) ?? false)
  }

  /** Puts a factory's decorated methods to work on a leaf, beside any that it has. */
  attach(leaf: StoreLeaf, binding: Binding, methods: readonly Method[]): void {
    const { factory } = binding
    // Classes that share a leaf may inherit the same method, but two different ones cannot have one type.
    const clash = methods.find(({ name, body }) => (leaf.members.get(name)?.body ?? body) !== body)
    if (clash) throw mistake('duplicate-action', `${leaf.key}.${clash.name}`)
    for (const { name, body, spec } of methods) {
      if (leaf.members.has(name)) continue
      const type = `${leaf.key}.${name}`
      const member = spec!.attach({ factory, leaf, type, body })
      leaf.members.set(name, { body, types: [type, ...(spec!.on ?? [])], ...member })
      if (!member.run) continue
      const { kind, external: isExternal = false } = spec!
      const handler = {
        binding,
        leaf,
        type,
        listens: false,
        isCommand: kind === 'command',
        isExternal,
        run: member.run,
      }
      this.#hasExternal ||= isExternal
      this.handlers.set(type, [handler, ...(this.handlers.get(type) ?? [])])
      for (const heard of spec!.on!) {
        this.handlers.set(heard, [...(this.handlers.get(heard) ?? []), { ...handler, listens: true }])
      }
    }
    if (leaf.bindings.push(binding) === 1) defineField(this.actions, leaf.key, factory)
    binding.leaf = leaf
    this.changes++
    this.#peers.clear()
  }

  /** Takes the factories off a leaf. */
  detach(leaf: StoreLeaf): void {
    for (const type of [...leaf.members.values()].flatMap((member) => member.types)) {
      const others = (this.handlers.get(type) ?? []).filter((handler) => handler.leaf !== leaf)
      if (others.length > 0) this.handlers.set(type, others)
      else this.handlers.delete(type)
    }
    leaf.members = new Map()
    leaf.bindings = []
    delete this.actions[leaf.key]
    this.changes++
    this.#peers.clear()
    this.changed = true
  }

  peer(factory: Class, asker: string): unknown {
    let peer = this.#peers.get(factory)
    if (!peer) {
      const bindings = [...this.leaves.values()].flatMap((leaf) => leaf.bindings)
      const found = bindings.filter((binding) => typeof factory === 'function' && binding.factory instanceof factory)
      if (found.length !== 1) throw mistake(found.length > 1 ? 'two-peers' : 'no-peer', `${asker}.peer`, factory)
      this.#peers.set(factory, (peer = found[0]!.factory))
    }
    return peer
  }
}
