import { mistake } from '../errors/mistake.js'
import { copyAs, keysOf, readKey, toIndex, withClassOf } from './keys.js'
import { type Class, type Fields, type ImmutableValue, type Kind, kindOf } from './kind.js'

/** Immutable's collections, as they are filled. */
type Fillable = ImmutableValue & { concat(items: unknown): unknown }

/**
 * A plain object, array, Map or Set in the class of a model, or `undefined` where it does not fit. Its contents stay as they
 * are. No constructor of the user's is run, since that of a Record subclass may throw when given fields.
 */
export function inClassOf(model: unknown, plain: unknown, path: string, kind: Kind = kindOf(model)): unknown {
  const given = kindOf(plain)
  const isItems = given === 'array' || given === 'set'
  if ((kind === 'object' || kind === 'instance') && given === 'object') return copyAs(model as object, plain as object)
  if (kind === 'Record' && given === 'object') {
    return Object.entries(plain as Fields).reduce(
      (record, [key, value]) => {
        if (process.env.NODE_ENV !== 'production' && !record.has(key)) {
          console.warn(`[leafdux] ${path}.${key} is left out, because the Record has no such field.`)
        }
        return record.set(key, value)
      },
      (model as Fillable).clear(),
    )
  }
  if (kind === 'Map' ? given === 'map' : kind === 'List' ? given === 'array' : kind === 'Collection' && isItems)
    return (model as Fillable).clear().concat(plain)
  if (kind === 'map' && given === 'map') return withClassOf(model, new Map(plain as Map<unknown, unknown>))
  return kind === 'set' && isItems ? withClassOf(model, new Set(plain as unknown[])) : undefined
}

/** Rebuilds plain JSON in the classes of a model, field by field. What is not plain JSON, or has no model, is taken as it is. */
export function revive(model: unknown, saved: unknown, path: string, atomic: readonly Class[]): unknown {
  const hasModel = typeof model === 'object' && model !== null
  if (typeof saved === 'string' && hasModel) {
    if (model instanceof Date && !Number.isNaN(Date.parse(saved))) return new Date(saved)
    // Other text may be a state of its own, such as 'loading', but this is JSON that nobody has parsed.
    if (/^\s*[[{].*[\]}]\s*$/s.test(saved)) throw mistake('cannot-revive', path, saved)
  }
  const savedKind = kindOf(saved)
  if (savedKind !== 'object' && savedKind !== 'array') return saved === undefined ? model : unshadow(saved)
  const kind = kindOf(model, atomic)
  if (!hasModel || kind === 'array' || (kind === 'object' && savedKind === 'array')) return saved

  let plain = saved
  if (savedKind === 'object') {
    const isMap = kind === 'Map' || kind === 'map'
    // JSON turns number keys into strings. Only the model's own keys can tell that they were numbers.
    const [sample] = isMap ? keysOf(model) : []
    const entries = Object.entries(saved as Fields).map(([name, value]): [string, unknown] => {
      const key = (typeof sample === 'number' ? toIndex(name) : name) as string
      return [key, revive(key === '__proto__' ? undefined : readKey(model, key), value, `${path}.${name}`, atomic)]
    })
    const defaults = kind === 'Record' ? Object.fromEntries(model as Iterable<[string, unknown]>) : model
    plain = isMap ? new Map(entries) : { ...defaults, ...Object.fromEntries(entries) }
  }
  const revived = inClassOf(model, plain, path, kind)
  if (!revived) throw mistake('cannot-revive', path, saved)
  return revived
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
