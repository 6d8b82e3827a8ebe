import { SHARES_DRAFT } from '../../actions/action-command.js'
import { bindingOf } from '../../actions/binding.js'
import type { Leaf } from '../../actions/leaf.js'
import { withoutDrafts } from '../../actions/open-drafts.js'
import { noteRead } from '../../derived/reads.js'
import { brandOf, current } from '../../drafts/brand.js'
import { checkOptions, isFunction, isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { ActionCommand, ActionFactory, ActionReducer, Computed, decorate } from '../../index.js'
import { keysOf, readKey } from '../../values/keys.js'
import { type Fields, kindOf } from '../../values/kind.js'
import { deleteRow, type Id, keyOf, putRow, rowAt, rowsIn, withOnly } from './container.js'
import type { EntityId, EntityLeaf, EntityLeafOptions, ImmutableRows } from './entity-types.js'
import { changedFields, isReplacedWhole, keepEqual, withFields } from './merging.js'
import { draftRow } from './row-drafts.js'

type Keyed<Row> = Required<Pick<EntityLeafOptions<Row, never>, 'id'>>
type Unkeyed = { id?: undefined }
type PlainRows<Key, Row> = Readonly<Record<Key & PropertyKey, Row>>

/** A factory class for rows by id, in a plain object. */
export function entityLeaf<Row extends { readonly id: Id }>(
  options?: Unkeyed & { initial?: Record<string, Row> & { entries?: Row } },
): new () => EntityLeaf<Row, EntityId<Row>, PlainRows<EntityId<Row>, Row>>
/** A factory class for rows by id, in an Immutable `Map` or `OrderedMap`. */
export function entityLeaf<Row extends { readonly id: Id }>(
  options: Unkeyed & { initial: ImmutableRows<unknown, Row> },
): new () => EntityLeaf<Row, EntityId<Row>, ImmutableRows<EntityId<Row>, Row>>
/** A factory class for rows by id, in a `Map`. */
export function entityLeaf<Row extends { readonly id: Id }>(
  options: Unkeyed & { initial: ReadonlyMap<Id, Row> },
): new () => EntityLeaf<Row, EntityId<Row>, ReadonlyMap<EntityId<Row>, Row>>
/** A factory class for rows whose ids a function gives, in a plain object. */
export function entityLeaf<Row extends object>(
  options: Keyed<Row> & { initial?: Record<string, Row> & { entries?: Row } },
): new () => EntityLeaf<Row, Id, PlainRows<string, Row>>
/** A factory class for rows whose ids a function gives, in an Immutable `Map` or `OrderedMap`. */
export function entityLeaf<Row extends object>(
  options: Keyed<Row> & { initial: ImmutableRows<unknown, Row> },
): new () => EntityLeaf<Row, Id, ImmutableRows<Id, Row>>
/** A factory class for rows whose ids a function gives, in a `Map`. */
export function entityLeaf<Row extends object>(
  options: Keyed<Row> & { initial: ReadonlyMap<Id, Row> },
): new () => EntityLeaf<Row, Id, ReadonlyMap<Id, Row>>
export function entityLeaf(options: EntityLeafOptions<never, unknown> = {}): unknown {
  checkOptions('entityLeaf', options, { id: isFunction, initial: isContainer })
  const { initial = {} } = options
  const readId = (options.id as ((row: unknown) => unknown) | undefined) ?? ((row: unknown) => readKey(row, 'id'))

  function idOf(row: unknown, subject: string): Id {
    if (!isObject(row)) throw mistake('bad-row', subject, row)
    return requireId(readId(row), subject)
  }

  for (const key of keysOf(initial)) {
    if (String(idOf(readKey(initial, key), 'entityLeaf: initial')) !== String(key))
      throw mistake('bad-option', 'entityLeaf: initial', key, 'rowKey')
  }

  /** Merges fields into a row that exists. */
  function merge(leaf: Leaf, draft: unknown, id: Id, fields: object, subject: string): void {
    const { atomic } = leaf.store
    const held = rowAt(draft, id) as object
    const present = current(held)
    let next: unknown
    if (isReplacedWhole(present, fields, atomic)) putRow(draft, id, (next = keepEqual(present, fields, atomic)))
    else {
      const changes = changedFields(present, fields, atomic)
      if (changes.length === 0) return
      const kind = kindOf(present, atomic)
      if (kind === 'opaque') throw mistake('not-draftable', subject, present)
      // A draft that the command holds must stay the row's draft, and an instance may have setters.
      if (brandOf(held) || kind === 'instance') {
        next = draftRow(draft, id, atomic)
        for (const [name, value] of changes) (next as Fields)[name] = value
      } else putRow(draft, id, (next = withFields(present, changes)))
    }
    if (String(readId(next)) !== String(id)) throw mistake('changed-id', subject, readId(next))
  }

  class Entities extends ActionFactory.of<unknown>(initial) {
    get all(): unknown[] {
      return rowsIn(this.state)
    }

    get(id: Id): unknown {
      const leaf = leafOf(this, 'get')
      const { members } = leaf
      const hasChanged = (seen: unknown): boolean => leaf.members !== members || peekRow(leaf, id) !== seen
      return noteRead({ clock: leaf.store.clock, hasChanged }, peekRow(leaf, id))
    }

    add(rows: unknown): void {
      const { draft } = this
      for (const row of listOf(rows)) {
        const id = idOf(row, `${this.leaf()}.add`)
        if (rowAt(draft, id) === undefined) putRow(draft, id, row)
      }
    }

    upsert(rows: unknown): void {
      const leaf = leafOf(this, 'upsert')
      const subject = `${leaf.key}.upsert`
      const list = listOf(rows)
      const { draft } = this
      for (const row of list) {
        const id = idOf(row, subject)
        if (rowAt(draft, id) === undefined) putRow(draft, id, row)
        else merge(leaf, draft, id, row as object, subject)
      }
    }

    update(id: Id, fields: unknown): void {
      const leaf = leafOf(this, 'update')
      const subject = `${leaf.key}.update`
      requireId(id, subject)
      if (!isObject(fields) || Array.isArray(fields)) throw mistake('bad-argument', subject, fields, 'fields')
      const given = withoutDrafts(fields)
      const { draft } = this
      if (rowAt(draft, id) !== undefined) merge(leaf, draft, id, given, subject)
    }

    remove(ids: unknown): void {
      const { draft } = this
      for (const id of listOf(ids)) deleteRow(draft, requireId(id, `${this.leaf()}.remove`))
    }

    setAll(rows: unknown): (state: unknown) => unknown {
      const { key, store } = leafOf(this, 'setAll')
      return (state) => {
        const byKey = new Map<Id, unknown>()
        for (const row of listOf(rows)) {
          const id = idOf(row, `${key}.setAll`)
          byKey.set(keyOf(state, id), keepEqual(rowAt(state, id), row, store.atomic))
        }
        return withOnly(state, byKey)
      }
    }

    row(id: Id): unknown {
      return draftRow(this.draft, id, leafOf(this, 'row').store.atomic)
    }
  }

  for (const name of ['add', 'upsert', 'update', 'remove'] as const)
    Object.assign(Entities.prototype[name], { [SHARES_DRAFT]: true })
  return decorate(Entities, {
    all: Computed(),
    add: ActionCommand(),
    upsert: ActionCommand(),
    update: ActionCommand(),
    remove: ActionCommand(),
    setAll: ActionReducer(),
  })
}

const isContainer = (value: unknown): boolean => ['object', 'map', 'Map'].includes(kindOf(value))

const leafOf = (factory: object, member: string): Leaf => bindingOf(factory)!.requireLeaf(member)

const listOf = (given: unknown): unknown[] => withoutDrafts(Array.isArray(given) ? given : [given])

function requireId(id: unknown, subject: string): Id {
  if (typeof id === 'string' || Number.isFinite(id)) return id as Id
  throw mistake('bad-row', subject, id)
}

/** Inside a command, it reads the draft itself, since a snapshot of the leaf would copy every row. */
function peekRow(leaf: Leaf, id: Id): unknown {
  const draft = leaf.drafting?.opened
  return draft ? withoutDrafts(rowAt(draft, id)) : rowAt(leaf.peek(), id)
}
