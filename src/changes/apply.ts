import type { Diff, Piece } from './diff.js'
import { entryAt, keysIn, withEntries, withKeyOrder } from './entries.js'
import { itemsOf, withItems } from './items.js'
import { MISSING, shapeOf } from './shapes.js'

/** The value that a diff leads to from the one that it was made from. Containers keep the classes that they have here. */
export function applyDiff(value: unknown, diff: Diff | undefined): unknown {
  if (!diff) return value
  if ('value' in diff) return diff.value
  const shape = shapeOf(value)
  if ('items' in diff && shape === 'listed') return withItems(value, applyPieces(itemsOf(value), diff.items))
  if ('items' in diff || shape === 'whole') throw misfit()
  const entries = diff.keys.map(
    ([key, change]) => [key, change ? applyDiff(entryAt(value, key), change) : MISSING] as const,
  )
  const edited = withEntries(value, new Map(entries))
  return diff.order ? withKeyOrder(edited, applyPieces(keysIn(edited), diff.order)) : edited
}

function applyPieces(items: readonly unknown[], pieces: readonly Piece[]): unknown[] {
  const result: unknown[] = []
  for (const piece of pieces) {
    if ('add' in piece) {
      for (const item of piece.add) result.push(item)
      continue
    }
    const [start, count] = 'keep' in piece ? piece.keep : [piece.edit[0], 1]
    if (start + count > items.length) throw misfit()
    if ('edit' in piece) result.push(applyDiff(items[start], piece.edit[1]))
    else for (let index = start; index < start + count; index++) result.push(items[index])
  }
  return result
}

const misfit = (): Error => new TypeError('The diff was made from another value')
