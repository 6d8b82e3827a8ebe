// What a draft cannot make work, it warns of. Only development has a watcher, so production bundles none of this.

import { describeKey } from '../errors/describe.js'
import { warnOnce } from '../errors/warn-once.js'
import { peekFields } from '../values/keys.js'
import { type Fields, kindOf } from '../values/kind.js'
import { brandOf, IMMER_DRAFT, originalOf } from './brand.js'
import { comparesAnything, comparesItsRow } from './compares.js'
import type { Draft } from './draft.js'

const SEARCHES = /^(every|filter|find|some)/

/** Watches the drafts of one command. */
export class Watcher {
  readonly #leaf: object
  readonly #type: string
  readonly #args: unknown[]
  readonly #handedOut = new Map<object, { readonly path: string; readonly contents: Map<string, unknown> }>()
  /** The functions that were read at keys such as `constructor`, with how many fields each had. */
  readonly #inherited = new Map<object, { readonly path: string; readonly size: number }>()
  /** The arrays that are being searched, and into none of whose rows the search has looked. */
  readonly #searches = new Set<Draft>()

  constructor(leaf: object, type: string, args: unknown[]) {
    this.#leaf = leaf
    this.#type = type
    this.#args = args
  }

  read(draft: Draft, key: PropertyKey): void {
    for (let above = draft.parent; above && this.#searches.size > 0; above = above.parent) this.#searches.delete(above)
    const inherited = (Object.prototype as Fields)[key]
    if (typeof inherited === 'function' && !this.#inherited.has(inherited))
      this.#inherited.set(inherited, { path: pathOf({ parent: draft, key }), size: Object.keys(inherited).length })
    if (key !== IMMER_DRAFT) return
    this.#warn(
      'immer',
      `handed ${pathOf(draft)} to a helper that is built on Immer, such as Redux Toolkit's entity adapter, which does not write to this draft. Call the helper in an @ActionReducer() and return its result, or assign what it makes of current(…).`,
    )
  }

  draftInstance(draft: Draft): void {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(draft.base))) {
      if (typeof value !== 'function' || 'prototype' in value) continue
      const isTied =
        value.name.startsWith('bound ') || /^(async\s*)?(\([^)]*\)|[\w$]+)\s*=>[^]*\bthis\b/.test(String(value))
      if (!isTied) continue
      this.#warn(
        'arrow',
        `drafted ${pathOf(draft)}, whose member "${name}" is an arrow or bound function, and so will go on using the instance that made it. Make it a method or a getter.`,
      )
    }
  }

  handOut(value: object, parent: Draft, key: unknown): void {
    if (!this.#handedOut.has(value))
      this.#handedOut.set(value, { path: pathOf({ parent, key }), contents: contentsOf(value) })
  }

  checkHandedOut(): void {
    for (const [inherited, { path, size }] of this.#inherited) {
      if (Object.keys(inherited).length === size) continue
      this.#warn(
        'inherited',
        `wrote into ${path}, which every object inherits and is no part of the state. Keep keys that users type in a Map.`,
      )
    }
    for (const [value, { path, contents }] of this.#handedOut) {
      const now = contentsOf(value)
      // An object in a field that was empty may be a cache, which libraries fill when they are only read.
      const isSame = (before: unknown, after: unknown): boolean =>
        Object.is(before, after) || ((before === undefined || before === null) && typeof after === 'object')
      if ([...contents].every(([key, before]) => isSame(before, now.get(key)))) continue
      this.#warn(
        'in place',
        `changed ${path} in place. That value is not drafted, so earlier states have changed too, and no observer was told. Replace it with a changed copy.`,
      )
    }
  }

  /** Returns a function that takes how many rows the callback picked. */
  search(draft: Draft<unknown[]>, name: string, callback: unknown): (picked: number) => void {
    // Until a row has been drafted, nothing that the callback holds can equal one.
    const cannotMatch = comparesItsRow(callback) && !draft.source.some(brandOf)
    if (SEARCHES.test(name)) this.#searches.add(draft)
    return (picked) => {
      const rows = draft.source
      // A callback that looked into no row, and gave the same answer for all, can only have compared them.
      const isAllAlike = picked === 0 || (picked === rows.length && (name === 'filter' || name === 'every'))
      const didNotMatch = this.#searches.delete(draft) && isAllAlike && comparesAnything(callback)
      if (!cannotMatch && !didNotMatch) return
      const given = new Set(this.#args.flatMap((arg) => partsOf(arg, 2)))
      if (!rows.some((row) => brandOf(row) && given.has(originalOf(row)))) return
      this.#warn(
        'search',
        `searched ${pathOf(draft)} with ${name}(), comparing its rows with an argument by identity. The callback gets drafts, which never equal their originals. Compare ids, or use indexOf() or includes().`,
      )
    }
  }

  /** A plain Set's method is reading a draft of a Set, whose members the command has drafted already. */
  comparedByPlainSet(draft: Draft<Iterable<unknown>>): void {
    const given = new Set(this.#args.flatMap((arg) => partsOf(arg, 2)))
    if (![...draft.source].some((member) => brandOf(member) && given.has(originalOf(member)))) return
    this.#warn(
      'set',
      `passed ${pathOf(draft)} to a method of a plain Set, after reading its members. Those are drafts now, and never equal their originals. Call the method on the draft, or pass current(…).`,
    )
  }

  #warn(topic: string, text: string): void {
    warnOnce(this.#leaf, `${this.#type} ${text}`, `${this.#type} ${topic}`)
  }
}

function pathOf({ parent, key }: { parent: Draft | undefined; key: unknown }): string {
  let path = ''
  for (; parent; { parent, key } = parent) path = `.${describeKey(key)}${path}`
  return `this.draft${path}`
}

/** A value and what is in it, so many levels down. */
function partsOf(value: unknown, depth: number): unknown[] {
  const kind = depth === 0 || brandOf(value) ? 'opaque' : kindOf(value)
  const parts =
    kind === 'set'
      ? [...(value as Set<unknown>)]
      : kind === 'array' || kind === 'object'
        ? peekFields(value as Fields).map(([, part]) => part)
        : []
  return [value, ...parts.flatMap((part) => partsOf(part, depth - 1))]
}

/** Enough of a value that is not drafted to tell whether it has changed. */
function contentsOf(value: object): Map<string, unknown> {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    const bytes = ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value)
    let hash = 0
    for (const byte of bytes) hash = (Math.imul(hash, 16777619) ^ byte) + 1
    return new Map([['bytes', hash]])
  }
  if (/^URL/.test(String((value as Fields)[Symbol.toStringTag]))) return new Map([['text', (value as URL).toString()]])
  const contents = new Map<string, unknown>()
  const add = (holder: object, path: string, levels: number): void => {
    for (const [key, field] of peekFields(holder)) {
      contents.set(`${path}.${key}`, field)
      const kind = brandOf(field) ? 'opaque' : kindOf(field)
      if (kind === 'opaque') continue
      contents.set(`${path}.${key} size`, (field as Fields)[kind === 'array' ? 'length' : 'size'])
      if (levels > 1 && (kind === 'object' || kind === 'array')) add(field as object, `${path}.${key}`, levels - 1)
    }
  }
  if (!('addEventListener' in value)) add(value, '', 3)
  return contents
}
