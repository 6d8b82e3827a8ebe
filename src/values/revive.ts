import { copyAs, defineField, keysOf, readKey, toIndex, withClassOf } from './keys.js'
import { type Class, type Fields, type ImmutableValue, kindOf } from './kind.js'

interface Settable {
  set(key: unknown, value: unknown): Settable
}

export interface Revival {
  readonly atomic: readonly Class[]
  /** Called where the saved value cannot be turned into the model's class. */
  refuse(path: string, saved: unknown): never
}

/**
 * Rebuilds plain JSON in the classes of a model, field by field. What is not plain JSON, or has no model, is taken as
 * it is. No constructor of the user's is run, since that of a Record subclass may throw when given fields.
 */
export function revive(model: unknown, saved: unknown, path: string, revival: Revival): unknown {
  if (typeof saved === 'string' && typeof model === 'object' && model !== null) {
    if (model instanceof Date && !Number.isNaN(Date.parse(saved))) return new Date(saved)
    // Other text may be a state of its own, such as 'loading', but this is JSON that nobody has parsed.
    if (/^\s*[[{].*[\]}]\s*$/s.test(saved)) return revival.refuse(path, saved)
  }
  const savedKind = kindOf(saved)
  if (savedKind !== 'object' && savedKind !== 'array') return saved === undefined ? model : unshadow(saved)

  const kind = kindOf(model, revival.atomic)
  const fieldAt = (key: unknown, value: unknown): unknown =>
    revive(readKey(model, key), value, `${path}.${String(key)}`, revival)
  const immutable = model as ImmutableValue

  if (typeof model !== 'object' || model === null || kind === 'array') return saved
  if (savedKind === 'array') {
    if (kind === 'object') return saved
    if (kind === 'List' || kind === 'Collection') return (immutable.clear() as unknown as unknown[]).concat(saved)
    if (kind === 'set') return withClassOf(model, new Set(saved as unknown[]))
  } else if (kind === 'object' || kind === 'instance') {
    const copy = copyAs(model)
    for (const [key, value] of Object.entries(saved as Fields)) defineField(copy, key, fieldAt(key, value))
    return copy
  } else if (kind === 'Record') {
    return Object.entries(saved as Fields).reduce((record, [key, value]) => {
      if (!record.has(key) && process.env.NODE_ENV !== 'production') {
        console.warn(`[leafdux] ${path}.${key} is left out, because the Record has no such field.`)
      }
      return record.set(key, fieldAt(key, value))
    }, immutable)
  } else if (kind === 'Map' || kind === 'map') {
    // JSON turns number keys into strings. Only the model's own keys can tell that they were numbers.
    const [sample] = keysOf(model)
    const empty: Settable = kind === 'Map' ? immutable.clear() : withClassOf(model, new Map())
    return Object.entries(saved as Fields).reduce((map, [name, value]) => {
      const key = typeof sample === 'number' ? toIndex(name) : name
      return map.set(key, fieldAt(key, value))
    }, empty)
  }
  return revival.refuse(path, saved)
}

/**
 * Under `useDefineForClassFields`, a Record subclass that redeclares its fields gets own properties that hide the
 * Record's values. Returns such a Record without them, keeping those that were given a value; anything else as it is.
 */
export function unshadow(value: unknown): unknown {
  if (kindOf(value) !== 'Record') return value
  const record = value as ImmutableValue
  const shadows = Object.entries(record).filter(([key]) => record.has(key))
  if (shadows.length === 0) return value
  const copy = record.asMutable()
  for (const [key, field] of shadows) if (field !== undefined) copy.set(key, field)
  return copy.asImmutable()
}
