import type { Diff } from '../../../../changes/diff.js'
import { type Fields, isPlain } from '../../../../values/kind.js'
import type { Codec } from '../../../codec/index.js'
import { withoutClass } from '../../leaves/leaf-class.js'
import type { BackendOptions } from '../backend.js'
import { type Form, pack, unpack, wholeRecord } from '../../format/packing.js'
import {
  type ClassRestorer,
  type FieldPath,
  flawOf,
  LazyRecord,
  type Packed,
  type Traits,
} from '../../format/record.js'
import { applyAll, storableDiff } from './patches.js'

/** A diff as it is stored. It has `absent` where that has changed. */
export type Patch = Packed & Pick<Traits, 'absent'>

/** A record of format 2, with the patches that a snapshot had to carry because no tab had decoded them. */
type Root = Traits & Packed & { readonly patches?: readonly Patch[] }

type Source = { readonly root: Root } | { readonly parent: LoggedRecord; readonly patch: Patch }

export const isPatch = (value: unknown): value is Patch =>
  isPlain(value) && !('state' in value) && flawOf({ ...value, version: 0 }) === undefined

/** A leaf's record and the patches since. It remembers its value, from which the next is a short step. */
export class LoggedRecord extends LazyRecord {
  readonly version: number
  readonly ownType: true | undefined
  readonly absent: readonly FieldPath[] | undefined
  #source: Source
  #known: { readonly value: unknown; readonly hasClass: boolean } | undefined
  readonly #codec: Codec

  private constructor(source: Source, codec: Codec) {
    super()
    const traits = 'root' in source ? source.root : source.parent
    const patches = 'root' in source ? (source.root.patches ?? []) : [source.patch]
    this.version = traits.version
    this.ownType = traits.ownType
    this.absent = patches.reduce((absent, patch) => patch.absent ?? absent, traits.absent)
    this.#source = source
    this.#codec = codec
  }

  /** Something that is stored for a leaf, as a record that can be patched if it is one. */
  static from(stored: unknown, codec: Codec): unknown {
    if (!isPlain(stored) || 'state' in stored || flawOf(stored)) return stored
    const { patches = [] } = stored
    // With its state out of sight, it is kept as damaged.
    if (!Array.isArray(patches) || !patches.every(isPatch)) return { version: stored.version, damaged: stored }
    return new LoggedRecord({ root: stored as unknown as Root }, codec)
  }

  /** The record for a state: a patch on the previous one if it can be, and that very one if nothing has changed. */
  static of(form: Form, previous: unknown, { codec, atomic }: BackendOptions): LoggedRecord {
    const { traits, value, restoreClass } = form
    let source: Source | undefined
    if (
      previous instanceof LoggedRecord &&
      previous.version === traits.version &&
      previous.ownType === traits.ownType
    ) {
      const change = storableDiff(previous.decode(restoreClass), value, codec, atomic)
      const absent =
        JSON.stringify(traits.absent ?? []) === JSON.stringify(previous.absent ?? [])
          ? undefined
          : (traits.absent ?? [])
      if (!change && !absent) return previous
      try {
        if (change && !('value' in change)) source = { parent: previous, patch: { ...pack(change, codec), absent } }
      } catch {
        // If the whole state fails too, its error has the path that the user knows.
      }
    }
    const record = new LoggedRecord(source ?? { root: wholeRecord(form, codec) }, codec)
    record.#known = { value, hasClass: restoreClass !== undefined }
    return record
  }

  /** The patch that makes this record of that one, if there is such a patch. */
  patchOn(previous: unknown): Patch | undefined {
    return 'parent' in this.#source && this.#source.parent === previous ? this.#source.patch : undefined
  }

  patched(patch: Patch): LoggedRecord {
    return new LoggedRecord({ parent: this, patch }, this.#codec)
  }

  decode(restoreClass?: ClassRestorer): unknown {
    const { start, patches } = this.#history((record) => record.#known !== undefined)
    const root = 'root' in start.#source ? start.#source.root : undefined
    let { value, hasClass } = start.#known ?? {
      value: this.#apply(unpack(root!, this.#codec), root!.patches),
      hasClass: false,
    }
    value = this.#apply(value, patches)
    if (hasClass && !restoreClass) value = withoutClass(value)
    const restored = restoreClass?.(value)
    start.#known = undefined
    this.#known = { value: restored ?? value, hasClass: restored !== undefined }
    return this.#known.value
  }

  decodeAfresh(): unknown {
    const { patches, ...root } = JSON.parse(JSON.stringify(this)) as Root
    return this.#apply(unpack(root, this.#codec), patches)
  }

  /** Notes that it is stored, and so that the value before it will not be needed again. */
  settle(): void {
    if ('parent' in this.#source) this.#source.parent.#known = undefined
  }

  /** Encodes its value in the place of its patches, if that has been decoded here. Tells whether it now has none. */
  fold(): boolean {
    const isWhole = 'root' in this.#source && !this.#source.root.patches
    if (!this.#known || isWhole) return isWhole
    const { value, hasClass } = this.#known
    const { version, ownType, absent } = this
    try {
      this.#source = {
        root: { version, ownType, absent, ...pack(hasClass ? withoutClass(value) : value, this.#codec) },
      }
      return true
    } catch {
      // The patches hold it as well as they did.
      return false
    }
  }

  toJSON(): Fields {
    const { start, patches } = this.#history(() => false)
    const { root } = start.#source as { root: Root }
    return patches.length > 0 ? { ...root, patches: [...(root.patches ?? []), ...patches] } : { ...root }
  }

  /** The latest record that will do to start from, or else the first, and the patches after it. */
  #history(willDo: (record: LoggedRecord) => boolean): { start: LoggedRecord; patches: Patch[] } {
    const patches: Patch[] = []
    // oxlint-disable-next-line no-this-alias -- a loop, since a log is too long to recurse through
    let start: LoggedRecord = this
    while (!willDo(start) && 'parent' in start.#source) {
      patches.push(start.#source.patch)
      start = start.#source.parent
    }
    return { start, patches: patches.reverse() }
  }

  #apply(value: unknown, patches: readonly Patch[] = []): unknown {
    return applyAll(
      value,
      patches.map((patch) => unpack(patch, this.#codec) as Diff),
    )
  }
}
