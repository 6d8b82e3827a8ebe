import { noteChanges } from '../values/known-changes.js'
import { refill } from '../values/replace.js'
import { brandOf } from './brand.js'
import { Draft, isSame, LARGE, type Resolver } from './draft.js'
import { callSetMethod, SET_METHODS } from './set-methods.js'

/** A Map, or a Set, whose members count as its keys. */
type Collection = Map<unknown, unknown>
type Method = (this: unknown, ...args: unknown[]) => unknown

/** The draft of a Map or a Set. The fields of a subclass are drafted as any object's are. */
export class CollectionDraft extends Draft<Collection> {
  /** The drafts that the copy has as keys, by their originals. */
  readonly #aliases = new Map<unknown, unknown>()
  /** The keys at which a Map's copy may differ, or `undefined` once it may do so anywhere. */
  #entries: unknown[] | undefined = this.kind === 'map' ? [] : undefined
  #isAllDrafted = false
  /** Whether a subclass's method has had the copy, and may have put anything in it. */
  #isExposed = false
  /** The key that was last read, unless a method has been called since. */
  #lastRead: PropertyKey | undefined

  override get(standIn: object, key: PropertyKey): unknown {
    // A plain Set's `union` and its kin read `has` and then `keys` from their argument, before they call either.
    const isSetArgument = key === 'keys' && this.#lastRead === 'has' && this.kind === 'set'
    this.#lastRead = key
    if (key === 'size') return this.source.size
    if (isSetArgument) return () => this.#membersForPlainSet()
    const prototype = Object.getPrototypeOf(this.base) as object
    const value = super.get(standIn, key)
    if (typeof value !== 'function' || key === 'constructor' || !(key in prototype)) return value
    // From the prototype, since a frozen collection hides its writers.
    const method = Reflect.get(prototype, key) as Method
    // A collection of another realm has other built-in methods, but a subclass's are its own.
    const isBuiltIn = method === this.#builtIn[key] || !('size' in Object.getPrototypeOf(prototype))
    return (...args: unknown[]) => {
      this.#lastRead = undefined
      return isBuiltIn ? this.#callBuiltIn(key, method, args) : this.#callOnCopy(method, args)
    }
  }

  override changeDate(key: unknown): void {
    // The key may be an entry's or a field's.
    this.#entries = undefined
    this.change(typeof key === 'string' ? key : undefined)
  }

  override fill(result: Collection, resolver: Resolver): void {
    super.fill(result, resolver)
    const isInserted = (part: unknown): boolean => this.#isExposed || (this.inserted?.has(part) ?? false)
    if (!this.#entries)
      return refill(result, this.kind as 'map' | 'set', (part) => resolver.resolve(part, isInserted(part)))
    const { get, set } = Map.prototype
    for (const key of this.onceEach(this.#entries)) {
      const part: unknown = get.call(result, key)
      if (typeof part === 'object')
        set.call(result, key, resolver.resolve(part, isInserted(part), get.call(this.base, key)))
    }
    if (result.size >= LARGE && result === this.copy) noteChanges(this.base, result, this.#entries, !this.hasDeleted)
  }

  protected override isInserted(key: PropertyKey, part: object): boolean {
    return this.#isExposed || super.isInserted(key, part)
  }

  get #builtIn(): Record<PropertyKey, Method> {
    return (this.kind === 'map' ? Map : Set).prototype as unknown as Record<PropertyKey, Method>
  }

  #has(key: unknown): boolean {
    return this.#builtIn.has!.call(this.source, key) as boolean
  }

  /** The key as the copy has it, if it has it as either a draft or the original. */
  #keyOf(given: unknown): unknown {
    if (typeof given !== 'object' || this.#has(given)) return given
    const original = this.scope.originalOf(given)
    const alias = this.#aliases.get(original)
    return alias && this.#has(alias) ? alias : this.#has(original) ? original : given
  }

  #callBuiltIn(name: PropertyKey, method: Method, args: unknown[]): unknown {
    const key = this.#keyOf(args[0])
    switch (name) {
      case 'has':
        return this.#has(key)
      case 'get':
        return this.#entryAt(key)
      case 'getOrInsert':
      case 'getOrInsertComputed':
        if (!this.#has(key)) {
          const value = name === 'getOrInsert' ? args[1] : (args[1] as Method).call(undefined, key)
          this.#write(this.#builtIn.set!, key, value, true)
        }
        return this.#entryAt(key)
      case 'set':
      case 'add':
        this.#write(
          method,
          key,
          args[1],
          !this.#has(key) || (name === 'set' && !isSame(Map.prototype.get.call(this.source, key), args[1])),
        )
        return this.proxy
      case 'delete':
        this.hasDeleted = true
        return this.#write(method, key, undefined, this.#has(key))
      case 'clear':
        this.#entries = undefined
        return void this.#write(method, undefined, undefined, this.source.size > 0)
      case 'forEach':
        for (const [each, item] of this.#draftAll().entries()) (args[0] as Method).call(args[1], item, each, this.proxy)
        return undefined
      case 'keys':
        this.scope.requireOpen()
        return method.call(this.kind === 'map' ? this.ownCopy() : this.#draftAll())
      case 'values':
      case 'entries':
      case Symbol.iterator:
        return method.call(this.#draftAll())
      default:
        return SET_METHODS.includes(name) ? this.#combine(method, args[0]) : this.#callOnCopy(method, args)
    }
  }

  /** A resulting Set is a draft too, so that it also takes a draft and its original as one member. */
  #combine(method: Method, other: unknown): unknown {
    const { scope } = this
    const members = callSetMethod(method, Set.prototype.values.call(this.#draftAll()), other, scope)
    if (typeof members === 'boolean') return members
    const { isWritten } = scope
    const result = scope.draftOf(new Set(), undefined, undefined) as Set<unknown>
    for (const member of members) result.add(member)
    scope.isWritten = isWritten
    return result
  }

  /** The members as they stand. Until the command has read them they are the originals, as in any Set that it was given. */
  #membersForPlainSet(): Iterator<unknown> {
    this.scope.watcher?.comparedByPlainSet(this)
    return Set.prototype.values.call(this.source)
  }

  #write(method: Method, key: unknown, value: unknown, isChange: boolean): boolean {
    this.scope.isWritten = true
    if (!isChange) return false
    this.change()
    this.insert(key)
    this.insert(value)
    if (brandOf(key)) this.#aliases.set(this.scope.originalOf(key), key)
    if (typeof key === 'object') this.#entries = undefined
    this.#entries?.push(key)
    method.call(this.copy, key, value)
    return true
  }

  #entryAt(key: unknown): unknown {
    const { get, set } = Map.prototype
    const part: unknown = get.call(this.source, key)
    if (typeof part !== 'object' || part === null || brandOf(part) || this.#isAllDrafted) return part
    if (this.inserted?.has(part) && part !== get.call(this.base, key)) return part
    const draft = this.scope.draftOf(part, this, key)
    if (draft === part) return part
    set.call(this.ownCopy(), key, draft)
    this.#entries?.push(key)
    return draft
  }

  #draftAll(): Collection {
    this.scope.requireOpen()
    const copy = this.ownCopy()
    if (this.#isAllDrafted) return copy
    if (this.kind === 'map') for (const key of Map.prototype.keys.call(copy)) this.#entryAt(key)
    else {
      refill(copy, 'set', (member) => {
        if (typeof member !== 'object' || member === null || !Set.prototype.has.call(this.base, member)) return member
        return this.#aliases.set(member, this.scope.draftOf(member, this, member)).get(member)
      })
    }
    this.#isAllDrafted = true
    return copy
  }

  /** `super.set(…)` takes no proxy, so any other method runs on the copy, in which all is drafted beforehand. */
  #callOnCopy(method: Method, args: unknown[]): unknown {
    const copy = this.#draftAll()
    if (!this.#isExposed) this.#expose(copy)
    const result = method.apply(
      copy,
      args.map((arg, index) => (index === 0 ? this.#keyOf(arg) : arg)),
    )
    return result === copy ? this.proxy : result
  }

  #expose(copy: Collection): void {
    for (const field of Object.keys(copy)) this.get(copy, field)
    const contents = (): unknown[] =>
      [...(this.#builtIn.entries!.call(copy) as Collection), ...Object.entries(copy)].flat()
    const before = contents()
    this.#isExposed = this.scope.isWritten = true
    this.#entries = undefined
    this.scope.recheck(() => {
      this.keys = Object.keys(copy)
      for (const field of Object.values(copy)) this.insert(field)
      const after = this.isChanged ? before : contents()
      if (after.length !== before.length || after.some((part, index) => !Object.is(part, before[index]))) this.change()
    })
  }
}
