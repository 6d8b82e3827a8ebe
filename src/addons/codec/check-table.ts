import { isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { isCollectionName } from './collections.js'
import { BUILT_INS, CLASS_TAG, COLLECTION_TAG, DEEPEST } from './format.js'

/** How devalue starts a sparse array: this, the length, and then indexes and values by turns. */
const SPARSE = -7

const VISITED = 1
const CONTENTS = 2

/**
 * Checks devalue's flat table of values before anything is built from it. It follows the references in devalue's own
 * order, and counts levels as writing does, so that whatever was written can be read.
 */
export function checkTable(table: readonly unknown[], revivers: object): void {
  const seen = new Uint8Array(table.length)

  function visit(index: unknown, depth: number): void {
    // The negative numbers stand for undefined, NaN and the like.
    if (!Number.isInteger(index) || (index as number) <= SPARSE) throw new TypeError('A reference is not an index')
    let node = table[index as number]
    if (seen[index as number] === CONTENTS) throw new TypeError('A reference leads into a class or a collection')
    if (!isObject(node) || seen[index as number]) return
    seen[index as number] = VISITED
    const tag = tagOf(node)
    if (tag === 'BigInt' || BUILT_INS.has(tag!)) return
    if (depth >= DEEPEST) throw mistake('too-deep', 'parse', DEEPEST)
    if (tag !== undefined && tag !== 'Map' && tag !== 'Set' && tag !== 'null') {
      if (!Object.hasOwn(revivers, tag)) throw unknownTag(tag)
      node = contentsAt(node[1], tag)
    }
    for (const reference of referencesIn(node as object)) visit(reference, depth + 1)
  }

  /** What a class or a collection is stored as: an object or a dense array that nothing else refers to. */
  function contentsAt(index: unknown, tag: string): unknown {
    const contents = typeof index === 'number' && !seen[index] && table[index]
    if (!isObject(contents) || (Array.isArray(contents) && (tagOf(contents) !== undefined || contents[0] === SPARSE))) {
      throw new TypeError(`${tag} has no contents of its own`)
    }
    seen[index as number] = CONTENTS
    return contents
  }

  visit(0, 0)
}

const tagOf = (node: object): string | undefined =>
  Array.isArray(node) && typeof node[0] === 'string' ? node[0] : undefined

function referencesIn(node: object): readonly unknown[] {
  if (!Array.isArray(node)) return Object.values(node)
  if (node[0] === 'null') return node.filter((_, place) => place > 0 && place % 2 === 0)
  if (node[0] === SPARSE) return node.filter((_, place) => place > 1 && place % 2 === 1)
  return typeof node[0] === 'string' ? node.slice(1) : node
}

function unknownTag(tag: string): Error {
  if (tag.startsWith(CLASS_TAG)) return mistake('unknown-class', tag.slice(CLASS_TAG.length))
  return tag.startsWith(COLLECTION_TAG) && isCollectionName(tag.slice(COLLECTION_TAG.length))
    ? mistake('unknown-class', tag, tag.slice(COLLECTION_TAG.length), 'immutableModule')
    : new TypeError(`There is no type ${JSON.stringify(tag.slice(0, 40))}`)
}
