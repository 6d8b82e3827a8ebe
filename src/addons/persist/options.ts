import { checkOptions, isFunction, isObject } from '../../errors/check-options.js'
import { describe } from '../../errors/describe.js'
import type { LeafduxError } from '../../errors/leafdux-error.js'
import { mistake } from '../../errors/mistake.js'
import { ANY } from '../../observers/path.js'
import { type Fields, isPlain } from '../../values/kind.js'
import type { Codec } from '../codec/index.js'
import { isWhole } from './format/record.js'
import type { ExcludedPath, PlainState } from './leaves/state-types.js'
import { isValidator, type Validator } from './leaves/validation.js'
import { type IndexedDbStorage, opensBackend } from './storages/backend.js'

/** Where the text is kept: `localStorage`, or anything with its three methods, any of which may return a promise. */
export interface PersistStorage {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>
  setItem(key: string, text: string): unknown
  removeItem(key: string): unknown
}

// oxlint-disable-next-line no-explicit-any -- the compiler cannot know the state of a store or leaf that is not given
type Untyped = any

type Restored<S> = S | Partial<PlainState<S>>

/** How one leaf is saved. */
export interface PersistedLeaf<S = Untyped> {
  /** A whole number, 0 by default. Raise it when the shape of the state changes. */
  version?: number
  /** Turns the state that version `from` saved into the present version's. For a class it gets the plain fields. */
  migrate?(state: unknown, from: number): Restored<S> | PromiseLike<Restored<S>>
  /** A predicate or a Standard Schema for what was saved, after `migrate`. What fails is not loaded, and is kept. */
  validate?: Validator
  /** Paths inside the leaf that are never saved, and get their defaults on loading. `ANY` stands for every key. */
  exclude?: readonly ExcludedPath<S>[]
  /** Makes the state from what was saved, in place of giving new fields their defaults. */
  merge?(saved: PlainState<S>, initial: S): S | PlainState<S>
}

/** What a failure of persistence concerns. */
export interface PersistErrorContext {
  /** The leaf's key, or `undefined` where it is the whole entry or an action. */
  readonly leaf: string | undefined
}

/** A storage, or a function that gives one. What the function throws goes to `onError`. */
type StorageOption = PersistStorage | IndexedDbStorage | (() => PersistStorage | IndexedDbStorage)

/** An entry of leafdux, `redux-persist` or Zustand's `persist`, to start from when nothing is saved yet. */
export interface ImportSource {
  /** By default, the storage that is saved to. */
  storage?: StorageOption
  /** The entry's name in the storage. For `redux-persist` that includes its prefix, as in `persist:root`. */
  key: string
  /** Makes the leaves' states, at their present versions. By default each top-level field is a leaf. */
  toLeaves?(state: Untyped, version: number): Readonly<Record<string, unknown>>
}

/** The options of `persist`. `Key` is the keys of `leaves`; one that `State` lacks is for a leaf mounted later. */
export interface PersistOptions<State = Untyped, Key extends string = string> {
  /** `localStorage` or anything with its three methods, `indexedDbStorage()`, or a function that gives one of those. */
  storage: StorageOption
  /** The name of the one entry in the storage. */
  key: string
  /** The leaves and reducers to save: `true`, or how. */
  leaves: { readonly [K in Key]: boolean | PersistedLeaf<K extends keyof State ? State[K] : unknown> } & {
    // Only so that editors offer the store's keys.
    readonly [K in keyof State]?: unknown
  }
  /** Needed for classes and Immutable values inside a leaf's state. The default is `createCodec()`. */
  codec?: Codec
  /** The least milliseconds between writes, 0 by default. `flush()` and a hidden page do not wait. */
  throttle?: number
  /** The most characters that the entry may have, for a storage that takes more than it can read back. */
  maxLength?: number
  /** Where to import from when nothing is saved yet. */
  from?: ImportSource
  /** Gets every failure. The default is `console.error`. */
  onError?: (error: LeafduxError, context: PersistErrorContext) => void
}

const isStep = (step: unknown): boolean => typeof step === 'string' || typeof step === 'number' || step === ANY
const isPath = (path: unknown): boolean => Array.isArray(path) && path.length > 0 && path.every(isStep)
const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''

const hasMethods = (value: unknown, ...names: string[]): boolean =>
  Object(value) === value && names.every((name) => isFunction((value as Fields)[name]))

const isTextStorage = (value: unknown): value is PersistStorage => hasMethods(value, 'getItem', 'setItem', 'removeItem')

export function requireText(storage: unknown): PersistStorage {
  if (isTextStorage(storage)) return storage
  throw new TypeError(`Expected a storage with getItem, setItem and removeItem, but got ${describe(storage)}`)
}

const isStorageOption = (value: unknown): boolean => isTextStorage(value) || opensBackend(value) || isFunction(value)

/** What a `storage` option stands for. A class with the three methods as statics is a storage, and is not called. */
export const storageOf = (option: unknown): unknown =>
  isFunction(option) && !isTextStorage(option) ? option() : option

const optionRules = {
  storage: () => true,
  key: () => true,
  leaves: () => true,
  codec: (value: unknown) => isObject(value) && hasMethods(value, 'stringify', 'parse'),
  throttle: (value: unknown) => typeof value === 'number' && value >= 0 && value < 2 ** 31,
  maxLength: (value: unknown) => typeof value === 'number' && value > 0,
  from: isPlain,
  onError: isFunction,
}

const sourceRules = { storage: isStorageOption, key: () => true, toLeaves: isFunction }

const leafRules = {
  version: isWhole,
  migrate: isFunction,
  validate: isValidator,
  exclude: (value: unknown) => Array.isArray(value) && value.every(isPath),
  merge: isFunction,
}

/** Checks the options, and returns the leaves to save. */
export function listedLeaves(options: PersistOptions): [key: string, options: PersistedLeaf][] {
  checkOptions('persist', options, optionRules)
  const { storage, key, leaves, from } = options
  if (!isStorageOption(storage)) throw mistake('bad-option', 'persist: storage', storage)
  if (!isName(key)) throw mistake('bad-option', 'persist: key', key, 'entryName')
  if (!isPlain(leaves)) throw mistake('bad-option', 'persist: leaves', leaves, 'leafSettings')
  if (from) {
    checkOptions('persist: from', from, sourceRules)
    if (!isName(from.key)) throw mistake('bad-option', 'persist: from.key', from.key, 'entryName')
  }
  return Object.entries(leaves as Fields).flatMap(([name, leaf]) => {
    if (typeof leaf === 'boolean') return leaf ? [[name, {}]] : []
    if (!isPlain(leaf)) throw mistake('bad-option', `persist: leaves.${name}`, leaf, 'leafOptions')
    checkOptions(`persist: leaves.${name}`, leaf, leafRules)
    return [[name, leaf as PersistedLeaf]]
  })
}
