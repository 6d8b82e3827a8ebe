import { mistake } from '../errors/mistake.js'
import { copyByKeys, countData, isAccessor, shallowCopy } from '../values/copy.js'
import { noteCopiedByFields } from '../values/hidden-state.js'
import { defineField } from '../values/keys.js'
import type { Fields, Kind } from '../values/kind.js'
import { noteChanges, versionOf } from '../values/known-changes.js'
import { type Branded, brandOf, current, DRAFT, IMMER_DRAFT } from './brand.js'

/** What the drafts of one command share. */
export interface DraftScope {
  readonly type: string
  isWritten: boolean
  readonly watcher:
    | {
        read(draft: Draft, key: PropertyKey): void
        search(draft: Draft<unknown[]>, name: string, callback: unknown): (picked: number) => void
        comparedByPlainSet(draft: Draft<Iterable<unknown>>): void
      }
    | undefined
  readonly entityStates: { listed(draft: Draft): void } | undefined
  shownToImmer(draft: Draft): void
  requireOpen(): void
  draftOf(part: object, parent: Draft | undefined, key: unknown): object
  snapshot(draft: Draft): object
  /** What a draft, its original and its snapshots are all known by. */
  originalOf(value: unknown): unknown
  /** Has the function called before each snapshot and at the end, to find a change that no trap could see. */
  recheck(check: () => void): void
  /** Notes an array that was made from a draft's rows. */
  derive(rows: unknown[]): void
}

/** Gives the value for a part of a draft's copy. An inserted one is searched for drafts, where it differs from `before`. */
export interface Resolver {
  resolve(part: unknown, isInserted: boolean, before?: unknown): unknown
}

// A proxy may not answer differently from a frozen target, so all share these stand-ins. Node prints a proxy's target.
const printable = {
  [Symbol.for('nodejs.util.inspect.custom')](this: object): unknown {
    try {
      return current(this)
    } catch {
      return '<a draft that has ended>'
    }
  },
}
const OBJECT = { ...printable }
const ARRAY = Object.assign([], printable)

/** From this many keys on, it pays to remember things about a container. */
export const LARGE = 64

/**
 * The draft of an object, and the traps of its proxy. Its copy is made when a part is drafted or a key is written, and
 * holds the proxies of those parts until the command ends.
 */
export class Draft<Value extends object = object> implements ProxyHandler<object>, Branded {
  readonly scope: DraftScope
  readonly base: Value
  readonly kind: Kind
  readonly parent: Draft | undefined
  /** Where its parent had it when it was drafted. */
  readonly key: unknown
  readonly proxy: Value
  copy: Value | undefined
  /** Whether it, or a draft below it, has been changed. */
  isChanged = false
  /** Whether its copy has become a part of the next state. */
  isFinal = false
  /** The keys at which the copy may differ from the base. */
  protected keys: PropertyKey[] | undefined
  /** The objects that were put in it. They are the command's own, and so are not drafted. */
  protected inserted: Set<unknown> | undefined
  protected hasDeleted = false
  /** Whether it is known to have no getters or setters, which spares asking at each key. */
  #isData: boolean
  /** The keys of a large plain object, as its base has them. */
  #ownKeys: readonly PropertyKey[] | undefined

  constructor(scope: DraftScope, base: Value, kind: Kind, parent?: Draft, key?: unknown) {
    this.scope = scope
    this.base = base
    this.kind = kind
    this.parent = parent
    this.key = key
    this.#isData = kind === 'array' && Array.isArray(Object.getPrototypeOf(base))
    this.proxy = new Proxy(kind === 'array' ? ARRAY : OBJECT, this) as Value
  }

  /** What reads go to. */
  get source(): Value {
    this.scope.requireOpen()
    return this.copy ?? this.base
  }

  snapshot(): object {
    return this.scope.snapshot(this)
  }

  /** Notes that it has changed, at that key if one is given, and so have the drafts above it. */
  change(key?: PropertyKey): void {
    this.ownCopy()
    if (key !== undefined) this.touch(key)
    // oxlint-disable-next-line no-this-alias -- a loop, since a chain of drafts can be deeper than the stack
    for (let draft: Draft | undefined = this; draft && !draft.isChanged; draft = draft.parent) draft.isChanged = true
  }

  /** Notes that the Date which was read at that key has been changed. */
  changeDate(key: unknown): void {
    this.change(key as PropertyKey)
  }

  /** Puts values in the place of drafts in its copy, or in a copy of that. */
  fill(result: Value, resolver: Resolver): void {
    const { keys = [] } = this
    if (!this.#isData && this.kind !== 'object') noteCopiedByFields(Object.getPrototypeOf(result) as object)
    for (const key of this.onceEach(keys)) {
      const part = (result as Fields)[key]
      if (typeof part !== 'object' || part === null) continue
      const isInserted = this.inserted?.has(part) ?? false
      const value = resolver.resolve(part, isInserted, isInserted ? (this.base as Fields)[key] : undefined)
      if (value !== part) (result as Fields)[key] = value
    }
    const ownKeys = this.#ownKeys
    if (!ownKeys || result !== this.copy) return
    const added = keys.filter((key) => !Object.hasOwn(this.base, key))
    noteChanges(this.base, result, keys, !this.hasDeleted).ownKeys = this.hasDeleted
      ? Reflect.ownKeys(result)
      : added.length > 0
        ? ownKeys.concat([...new Set(added)])
        : ownKeys
  }

  get(_: object, key: PropertyKey): unknown {
    if (key === DRAFT) return this
    const { source } = this
    this.scope.watcher?.read(this, key)
    const value = this.#isData ? (source as Fields)[key] : Reflect.get(source, key, this.proxy)
    if (key === IMMER_DRAFT) this.scope.shownToImmer(this)
    if (typeof value !== 'object' || value === null) return value
    if (!Object.hasOwn(source, key)) return key === '__proto__' ? undefined : value
    return !this.#isData && isAccessor(source, key) ? value : this.readPart(key, value)
  }

  set(_: object, key: PropertyKey, value: unknown): boolean {
    this.scope.requireOpen()
    this.scope.isWritten = true
    const copy = this.ownCopy() as Fields
    if (!this.#isData && key !== '__proto__' && isAccessor(copy, key)) {
      if (Reflect.set(copy, key, value, this.proxy)) return true
      throw mistake('no-setter', this.scope.type, String(key))
    }
    if (isSame(copy[key], value) && Object.hasOwn(copy, key)) return true
    this.change(key)
    this.insert(value)
    if (key === '__proto__') defineField(copy, key, value)
    else copy[key] = value
    return true
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    this.scope.isWritten = true
    if (!Object.hasOwn(this.source, key)) return true
    this.change(key)
    this.hasDeleted = true
    return delete (this.copy as Fields)[key]
  }

  defineProperty(_: object, key: PropertyKey, property: PropertyDescriptor): boolean {
    this.scope.requireOpen()
    this.scope.isWritten = true
    this.change(key)
    this.insert(property.value)
    this.#isData = false
    this.#ownKeys = undefined
    return Reflect.defineProperty(this.copy!, key, property)
  }

  has(_: object, key: PropertyKey): boolean {
    return key === '__proto__' ? Object.hasOwn(this.source, key) : key in this.source
  }

  ownKeys(): (string | symbol)[] {
    this.scope.entityStates?.listed(this)
    return Reflect.ownKeys(this.source)
  }

  getOwnPropertyDescriptor(standIn: object, key: PropertyKey): PropertyDescriptor | undefined {
    const property = Reflect.getOwnPropertyDescriptor(this.source, key)
    if (!property) return undefined
    if ('value' in property) property.writable = true
    property.configurable = standIn !== ARRAY || key !== 'length'
    return property
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.source)
  }

  setPrototypeOf(): boolean {
    this.scope.requireOpen()
    return false
  }

  preventExtensions(): never {
    throw mistake('frozen-draft', this.scope.type)
  }

  protected ownCopy(): Value {
    if (this.copy) return this.copy
    const { base, kind } = this
    const isPlain = kind === 'object' && Object.getPrototypeOf(base) === Object.prototype
    const ownKeys = isPlain ? versionOf(base)?.ownKeys : undefined
    const size = ownKeys?.length ?? (isPlain ? countData(base) : undefined)
    if (size === undefined) return (this.copy = shallowCopy(base, kind))
    this.#isData = true
    const copy = (this.copy = ownKeys ? copyByKeys(base, ownKeys) : { ...base })
    if (size >= LARGE) this.#ownKeys = ownKeys ?? Reflect.ownKeys(copy)
    return copy
  }

  protected touch(key: PropertyKey): void {
    if (this.keys) this.keys.push(key)
    else this.keys = [key]
  }

  /** A key is listed each time that it is written, but what was inserted there needs only one search. */
  protected onceEach<Key>(keys: Key[]): Iterable<Key> {
    return this.inserted && keys.length > 1 ? new Set(keys) : keys
  }

  protected insert(value: unknown): void {
    if (typeof value === 'object' && value !== null && !brandOf(value)) (this.inserted ??= new Set()).add(value)
  }

  protected isInserted(key: PropertyKey, part: object): boolean {
    return this.inserted !== undefined && this.inserted.has(part) && part !== (this.base as Fields)[key]
  }

  /** The part at an own key, as a draft if it can be one. */
  protected readPart(key: PropertyKey, part: object): unknown {
    if (brandOf(part) || this.isInserted(key, part)) return part
    const draft = this.scope.draftOf(part, this, key)
    if (draft === part) return part
    this.touch(key)
    return ((this.ownCopy() as Fields)[key] = draft)
  }
}

/** Whether writing a value over what a draft holds would change nothing. */
export function isSame(held: unknown, value: unknown): boolean {
  if (Object.is(held, value)) return true
  const draft = brandOf(held)
  return draft instanceof Draft && !draft.isChanged && draft.base === value
}
