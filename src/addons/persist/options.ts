import { checkOptions, isFunction, isObject } from '../../errors/check-options.js'
import { describe } from '../../errors/describe.js'
import { LeafduxError } from '../../errors/leafdux-error.js'
import { isPlain } from '../../values/kind.js'
import type { Codec } from '../codec/index.js'
import type { ExcludedPath, PlainState } from './state-types.js'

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
  /** Paths inside the leaf that are never saved, and get their defaults on loading. */
  exclude?: readonly ExcludedPath<S>[]
  /** Makes the state from what was saved, in place of giving new top-level fields their defaults. */
  merge?(saved: PlainState<S>, initial: S): S | PlainState<S>
}

/** What a failure of persistence concerns. */
export interface PersistErrorContext {
  /** The leaf's key, or `undefined` where it is the whole entry or an action. */
  readonly leaf: string | undefined
}

/** The options of `persist`. `Key` is the keys of `leaves`; one that `State` lacks is for a leaf mounted later. */
export interface PersistOptions<State = Untyped, Key extends string = string> {
  /** `localStorage`, or anything with its `getItem`, `setItem` and `removeItem`. */
  storage: PersistStorage
  /** The name of the one entry in the storage. */
  key: string
  /** The leaves and reducers to save: `true`, or how. */
  leaves: { readonly [K in Key]: boolean | PersistedLeaf<K extends keyof State ? State[K] : unknown> } & {
    // Only so that editors offer the store's keys.
    readonly [K in keyof State]?: unknown
  }
  /** Needed for classes and Immutable values inside a leaf's state. The default is `createCodec()`. */
  codec?: Codec
  /** Gets every failure. The default is `console.error`. */
  onError?: (error: LeafduxError, context: PersistErrorContext) => void
}

const isStep = (step: unknown): boolean => typeof step === 'string' || typeof step === 'number'
const isPath = (path: unknown): boolean => Array.isArray(path) && path.length > 0 && path.every(isStep)

const hasMethods =
  (...names: string[]) =>
  (value: unknown): boolean =>
    isObject(value) && names.every((name) => isFunction(value[name]))

export const isVersion = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

const required = {
  storage: [hasMethods('getItem', 'setItem', 'removeItem'), 'an object with getItem, setItem and removeItem'],
  key: [(value: unknown) => typeof value === 'string' && value !== '', 'a name for the entry'],
  leaves: [isPlain, 'an object such as { settings: true }'],
} as const

const optionRules = {
  storage: () => true,
  key: () => true,
  leaves: () => true,
  codec: hasMethods('stringify', 'parse'),
  onError: isFunction,
}

const leafRules = {
  version: isVersion,
  migrate: isFunction,
  exclude: (value: unknown) => Array.isArray(value) && value.every(isPath),
  merge: isFunction,
}

/** Checks the options, and returns the leaves to save. */
export function listedLeaves(options: PersistOptions): [key: string, options: PersistedLeaf][] {
  checkOptions('persist', options, optionRules)
  for (const [name, [isRight, expected]] of Object.entries(required)) {
    const value = options[name as keyof typeof required]
    if (!isRight(value)) throw badOption(name, expected, value)
  }
  return Object.entries(options.leaves as Record<string, unknown>).flatMap(([key, leaf]) => {
    if (typeof leaf === 'boolean') return leaf ? [[key, {}]] : []
    if (!isPlain(leaf)) throw badOption(`leaves.${key}`, 'true, false or an object of options', leaf)
    checkOptions(`persist: leaves.${key}`, leaf, leafRules)
    return [[key, leaf as PersistedLeaf]]
  })
}

function badOption(name: string, expected: string, value: unknown): LeafduxError {
  return new LeafduxError('bad-option', `persist: ${name}`, `Expected ${expected}, but got ${describe(value)}.`)
}
