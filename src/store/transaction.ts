import type { UnknownAction } from 'redux'
import type { Binding } from '../actions/binding.js'
import type { Leaf, OpenTransaction } from '../actions/leaf.js'
import { withoutDrafts } from '../actions/open-drafts.js'
import { mistake } from '../errors/mistake.js'
import type { Root } from './commit.js'

/** A leaf, with its part in the commit in progress. */
export interface TransactionLeaf extends Leaf {
  /** The state that it was given in this commit, if any. */
  next: unknown
}

/** A method that runs for an action type. */
export interface Handler {
  readonly binding: Binding
  readonly leaf: TransactionLeaf
  /** The method's own type, which for a listener is not the action's. */
  readonly type: string
  readonly listens: boolean
  readonly isCommand: boolean
  readonly isExternal: boolean
  readonly run: (args: unknown[]) => void
}

/** A commit in the making: one outer action, those that join it, and the states that they write, all or none. */
export class Transaction implements OpenTransaction {
  active = false
  /** The root that it started from. */
  root: Root = {}
  /** The leaves that were written to. */
  readonly written: TransactionLeaf[] = []
  /** The keys of the leaves that its methods have read or written, where anyone wants to know. */
  touched: Set<string> | undefined
  readonly #handlers: ReadonlyMap<string, readonly Handler[]>
  #running: Leaf | undefined
  #failure: { error: unknown } | undefined

  constructor(handlers: ReadonlyMap<string, readonly Handler[]>) {
    this.#handlers = handlers
  }

  open(root: Root, touched: Set<string> | undefined): void {
    this.active = true
    this.touched = touched
    this.root = root
  }

  close(): void {
    this.active = false
    this.#failure = this.touched = undefined
    while (this.written.length > 0) this.written.pop()!.next = undefined
  }

  fail(error: unknown): unknown {
    if (this.active) this.#failure ??= { error }
    return error
  }

  /** Throws the first error of this commit, if it has had one. */
  check(): void {
    if (this.#failure) throw this.#failure.error
  }

  /** Runs the methods for an action. The first error dooms the commit, and is the one that its caller gets. */
  run(action: UnknownAction): void {
    const handlers = this.#handlers.get(action.type)
    if (handlers) for (const handler of handlers) this.#runHandler(handler, action)
  }

  join(action: UnknownAction): void {
    const caller = this.#running
    const handlers = this.#handlers.get(action.type) ?? []
    // Only a command of the same leaf may be handed live drafts. The others get them as they are at the call.
    const sharesDraft = ({ leaf, isCommand, listens }: Handler): boolean => leaf === caller && isCommand && !listens
    const detached = handlers.every(sharesDraft) ? action : withoutDrafts(action)
    for (const handler of handlers) this.#runHandler(handler, sharesDraft(handler) ? action : detached)
  }

  #runHandler({ binding, leaf, type, listens, run }: Handler, action: UnknownAction): void {
    const outerLeaf = this.#running
    const outerCode = leaf.running
    try {
      if (outerCode === 'updater') throw mistake('inside-updater', type)
      const args = listens ? [action] : (action.payload ?? [])
      if (!Array.isArray(args)) throw mistake('bad-action', type, args)
      // A classic factory may have moved on to a newer default store.
      binding.leaf = this.#running = leaf
      this.touched?.add(leaf.key)
      run(args)
    } catch (error) {
      this.fail(error)
      this.check()
    } finally {
      this.#running = outerLeaf
      leaf.running = outerCode
    }
  }
}
