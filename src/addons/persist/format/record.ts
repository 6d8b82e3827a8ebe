// What is stored for one leaf, which docs/storage.md describes. Whatever has ever been written must stay readable.

import { isObject } from '../../../errors/check-options.js'
import { describe } from '../../../errors/describe.js'
import { isPlain } from '../../../values/kind.js'

/** A value as it is stored: as itself if it is plain JSON, or else as the codec's text. */
export type Packed = { readonly json: unknown } | { readonly encoded: string }

export type FieldPath = readonly string[]

/** What a record says about its state. */
export interface Traits {
  readonly version: number
  /** Set where the state was not of the type of the initial state, and so must not be given that type. */
  readonly ownType?: true | undefined
  /** The fields that the initial state had and the saved state did not. */
  readonly absent?: readonly FieldPath[] | undefined
}

/** A record of format 1, which stays as it is in a later entry until its leaf is written. */
export interface FirstRecord {
  readonly version: number
  /** The codec's text. */
  readonly state: string
  /** As `absent`, but only at the top level. */
  readonly deleted?: readonly string[]
}

/**
 * Gives a stored collection the class of the initial state, or `undefined` where it cannot have that. A backend that
 * holds it so can compare it with the next state in the time that their difference takes.
 */
export type ClassRestorer = (value: unknown) => unknown

/** A record that its backend decodes. Two of them are the same only if they are one object. */
export abstract class LazyRecord implements Traits {
  abstract readonly version: number
  abstract readonly ownType: true | undefined
  abstract readonly absent: readonly FieldPath[] | undefined
  /** The saved state, which the record goes on using. */
  abstract decode(restoreClass?: ClassRestorer): unknown
  /** A copy of the saved state that nothing else holds. */
  abstract decodeAfresh(): unknown
}

export type LeafRecord = FirstRecord | (Traits & Packed) | LazyRecord

export const isWhole = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

const isKeyList = (value: unknown): boolean => Array.isArray(value) && value.every((key) => typeof key === 'string')

/** What keeps something that is stored for a leaf from being a record, if anything does. */
export function flawOf(stored: unknown): string | undefined {
  if (stored instanceof LazyRecord) return undefined
  if (!isPlain(stored)) return `Expected an object with "version" and a state, but got ${describe(stored)}`
  const { version, revision = 0, state, deleted = [], encoded, absent = [], ownType = true } = stored
  if (!isWhole(version)) return `"version" must be a whole number, but is ${describe(version)}`
  if ('state' in stored) {
    if (!isWhole(revision)) return `"revision" must be a whole number, but is ${describe(revision)}`
    if (typeof state !== 'string') return `"state" must be a string, but is ${describe(state)}`
    return isKeyList(deleted) ? undefined : '"deleted" must be a list of keys'
  }
  if (!('json' in stored) && typeof encoded !== 'string') return 'It must have "json", or the text "encoded"'
  if (ownType !== true) return `"ownType" must be true, but is ${describe(ownType)}`
  return Array.isArray(absent) && absent.every(isKeyList) ? undefined : '"absent" must be a list of paths'
}

export const isRecord = (stored: unknown): stored is LeafRecord => flawOf(stored) === undefined

/** The version of what is stored for a leaf, even if the rest of it makes no sense to this release. */
export const versionOf = (stored: unknown): number => (isObject(stored) && isWhole(stored.version) ? stored.version : 0)

/** The JSON text of each record, made once. A record is written out as it is, so the text cannot be one of its fields. */
const texts = /* @__PURE__ */ new WeakMap<object, string>()

/** The JSON of what is stored. It is remembered, so that a leaf which has not changed is not written out again. */
export function textOf(stored: unknown): string {
  if (!isPlain(stored)) return JSON.stringify(stored)
  if (!texts.has(stored)) texts.set(stored, JSON.stringify(stored))
  return texts.get(stored)!
}

const isComparable = (stored: unknown): boolean => stored !== undefined && !(stored instanceof LazyRecord)

export function sameRecord(a: unknown, b: unknown): boolean {
  return a === b || (isComparable(a) && isComparable(b) && textOf(a) === textOf(b))
}
