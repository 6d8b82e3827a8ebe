import { forEachChange } from '../values/changes.js'
import { readKey, toIndex } from '../values/keys.js'
import { kindOf } from '../values/kind.js'
import { knownChanges } from '../values/known-changes.js'
import { visitUnsharedNodes } from '../values/shared-nodes.js'
import { ANY, readDigits } from './path.js'

/** Something that is kept at a path. The links make a list, which weighs far less than a Set for each path. */
export interface TrieEntry<Entry> {
  node: TrieNode<Entry> | undefined
  before: Entry | undefined
  after: Entry | undefined
}

/** A change at an entry's path. `wildcards` holds the key that each `ANY` stood for. */
export interface Hit<Entry> {
  readonly entry: Entry
  readonly previous: unknown
  readonly next: unknown
  readonly wildcards: readonly unknown[] | undefined
}

type Children<Entry> = Map<unknown, TrieNode<Entry>>

class TrieNode<Entry> {
  readonly parent: TrieNode<Entry> | undefined
  readonly key: unknown
  last: Entry | undefined
  children: Children<Entry> | undefined
  /** The children for digits in dotted paths, which find both a string key and a number key. */
  digits: Children<Entry> | undefined
  /** The child for `ANY`. */
  any: TrieNode<Entry> | undefined
  /** How many children have an object for a key. An Immutable Map matches those by value, which `children` cannot. */
  objectKeys = 0

  constructor(parent?: TrieNode<Entry>, key?: unknown) {
    this.parent = parent
    this.key = key
  }
}

// Up to this many observed keys, reading each is quicker than finding out which keys changed.
const FEW_KEYS = 8
// Reading one observed key costs about as much as comparing this many array elements.
const ELEMENTS_PER_KEY = 32

/** Entries by path. Finds those whose value differs between two states, and never visits an unchanged branch. */
export class PathTrie<Entry extends TrieEntry<Entry>> {
  readonly #root = new TrieNode<Entry>()
  readonly #onError: (error: unknown) => void
  /** What the search in progress has found. */
  #hits: Hit<Entry>[] | undefined

  /** @param onError Gets what a getter on a path throws. */
  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  add(entry: Entry, steps: readonly unknown[], dotted: boolean): void {
    let node = this.#root
    for (const step of steps) {
      if (step === ANY) {
        node = node.any ??= new TrieNode(node, step)
        continue
      }
      // The root is a plain object, so its keys are strings.
      const key = node === this.#root && typeof step === 'number' ? String(step) : step
      const children: Children<Entry> =
        dotted && typeof key === 'number' ? (node.digits ??= new Map()) : (node.children ??= new Map())
      let child = children.get(key)
      if (!child) {
        children.set(key, (child = new TrieNode(node, key)))
        if (typeof key === 'object') node.objectKeys++
      }
      node = child
    }
    entry.node = node
    entry.before = node.last
    if (node.last) node.last.after = entry
    node.last = entry
  }

  /** Takes out an entry, and the nodes that only it needed. */
  remove(entry: Entry): void {
    let { node } = entry
    if (!node) return
    if (entry.before) entry.before.after = entry.after
    if (entry.after) entry.after.before = entry.before
    else node.last = entry.before
    entry.node = entry.before = entry.after = undefined

    for (; node.parent && !node.last && !node.children && !node.digits && !node.any; node = node.parent) {
      const parent: TrieNode<Entry> = node.parent
      const key: unknown = node.key
      if (key === ANY) {
        parent.any = undefined
        continue
      }
      const group = parent.children?.get(key) === node ? 'children' : 'digits'
      parent[group]!.delete(key)
      if (parent[group]!.size === 0) parent[group] = undefined
      if (typeof key === 'object') parent.objectKeys--
    }
  }

  /** @param rootKeys The root's changed keys where they are known, which spares comparing every leaf. */
  changes(previous: unknown, next: unknown, rootKeys?: readonly string[]): Hit<Entry>[] {
    const hits: Hit<Entry>[] = (this.#hits = [])
    const root = this.#root
    if (rootKeys && previous !== next && !root.last && !root.any) {
      for (const key of rootKeys) {
        const child = root.children?.get(key)
        if (child) this.#visit(child, (previous as never)[key], (next as never)[key], undefined)
      }
    } else {
      this.#visit(root, previous, next, undefined)
    }
    this.#hits = undefined
    return hits
  }

  #visit(node: TrieNode<Entry>, previous: unknown, next: unknown, wildcards: readonly unknown[] | undefined): void {
    if (Object.is(previous, next)) return
    for (let entry = node.last; entry; entry = entry.before) this.#hits!.push({ entry, previous, next, wildcards })
    const { children, digits, any } = node
    if (any) this.#visitAny(any, previous, next, wildcards ?? [])
    const observed = (children?.size ?? 0) + (digits?.size ?? 0)
    if (observed > FEW_KEYS && this.#visitChangedKeys(node, observed, previous, next, wildcards)) return
    if (children) for (const child of children.values()) this.#step(child, readKey, previous, next, wildcards)
    if (digits) for (const child of digits.values()) this.#step(child, readDigits, previous, next, wildcards)
  }

  #visitAny(any: TrieNode<Entry>, previous: unknown, next: unknown, wildcards: readonly unknown[]): void {
    forEachChange(previous, next, (key, from, to) => this.#visit(any, from, to, [...wildcards, key]))
  }

  #step(
    child: TrieNode<Entry>,
    read: typeof readKey,
    previous: unknown,
    next: unknown,
    wildcards: readonly unknown[] | undefined,
  ): void {
    try {
      this.#visit(child, read(previous, child.key), read(next, child.key), wildcards)
    } catch (error) {
      this.#onError(error)
    }
  }

  /** The fast path for many observed keys: find the changed keys, then look up their nodes. False if it cannot. */
  #visitChangedKeys(
    { children, digits, objectKeys }: TrieNode<Entry>,
    observed: number,
    previous: unknown,
    next: unknown,
    wildcards: readonly unknown[] | undefined,
  ): boolean {
    if (objectKeys > 0) return false
    const indexed = kindOf(next) !== 'Map'
    // A Map can have both 1 and '1', and one dotted step finds both.
    let changedDigits: Set<TrieNode<Entry>> | undefined

    const visitKey = (key: unknown, from: unknown, to: unknown): void => {
      const child = children?.get(key)
      if (child) this.#visit(child, from, to, wildcards)
      const spelt = indexed && children?.get(String(key))
      if (spelt) this.#visit(spelt, from, to, wildcards)
      const dotted = digits?.get(toIndex(key))
      if (dotted) (changedDigits ??= new Set()).add(dotted)
    }

    const known = Array.isArray(next) ? undefined : knownChanges(previous, next)?.keys
    if (known) {
      // An object takes a number for the string that spells it.
      for (const key of new Set(known.flatMap((each) => [each, toIndex(each)]))) {
        const [child, dotted] = [children?.get(key), digits?.get(key)]
        if (child) this.#step(child, readKey, previous, next, wildcards)
        if (dotted) (changedDigits ??= new Set()).add(dotted)
      }
    } else if (Array.isArray(previous) && Array.isArray(next)) {
      if (observed * ELEMENTS_PER_KEY < next.length) return false
      forEachChange(previous, next, visitKey)
      const length = children?.get('length')
      if (length) this.#visit(length, previous.length, next.length, wildcards)
    } else if (!visitUnsharedNodes(previous, next, visitKey)) {
      return false
    }
    if (changedDigits) for (const child of changedDigits) this.#step(child, readDigits, previous, next, wildcards)
    return true
  }
}
