// What an action changed, in a form that can be saved and merged into other states.

import { differences } from '../../changes/differences.js'
import { entryAt, withEntries } from '../../changes/entries.js'
import { merge } from '../../changes/merge.js'
import { MISSING, shapeOf, sharedShape } from '../../changes/shapes.js'
import { type Class, kindOf } from '../../values/kind.js'

/** One value that has changed. It has no `before` if it was added, and no `after` if it was removed. */
export interface Edit {
  /** Starts with the leaf's key. */
  readonly path: readonly unknown[]
  readonly before?: unknown
  readonly after?: unknown
}

export function editsOf(before: unknown, after: unknown, atomic: readonly Class[], path: unknown[]): Edit[] {
  const isKeyed = sharedShape(before, after, atomic) === 'keyed' && kindOf(after) !== 'Collection'
  const found = isKeyed && path.length < DEEPEST ? differences(before, after, atomic) : undefined
  if (found && 'keys' in found)
    return found.keys.flatMap((key) => editsOf(entryAt(before, key), entryAt(after, key), atomic, [...path, key]))
  return [{ path, ...(before !== MISSING && { before }), ...(after !== MISSING && { after }) }]
}

/** A state may hold itself. */
const DEEPEST = 32

/** An edit inside a row that has gone does not bring the row back. */
export function withEdit(value: unknown, edit: Edit, atomic: readonly Class[], depth: number): unknown {
  if (depth === edit.path.length) {
    const side = (name: 'before' | 'after'): unknown => (name in edit ? edit[name] : MISSING)
    return merge(side('before'), side('after'), value, { atomic, prefer: 'changed' })
  }
  if (shapeOf(value, atomic) !== 'keyed') return value
  const key = edit.path[depth]
  const part = withEdit(entryAt(value, key), edit, atomic, depth + 1)
  return Object.is(part, entryAt(value, key)) ? value : withEntries(value, new Map([[key, part]]))
}
