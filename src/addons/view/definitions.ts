import { isFunction } from '../../errors/check-options.js'
import { describe } from '../../errors/describe.js'
import { mistake } from '../../errors/mistake.js'
import { kindOf } from '../../values/kind.js'
import type { Sealed } from '../../values/value-types.js'
import { INDEX, type PARENT, type ROOT, type TYPE } from './symbols.js'

type ValuesOf<Shape> = Shape extends readonly (infer Item)[] ? Item : Shape[keyof Shape]

/** The shapes that have a place for this one. */
type HoldersOf<Shapes, Shape> = {
  [Name in keyof Shapes]: [Shape] extends [ValuesOf<Shapes[Name]>] ? Shapes[Name] : never
}[keyof Shapes]

type Self<Shapes, Name extends keyof Shapes, Root> = Shapes[Name] & {
  readonly [ROOT]: [Root] extends [never] ? unknown : Shapes[Root & keyof Shapes]
  readonly [PARENT]:
    HoldersOf<Shapes, Shapes[Name]> | ([Root] extends [never] ? undefined : Name extends Root ? undefined : never)
  readonly [TYPE]: Name
}

type Definition<Shape, Name> = {
  // This is `unknown`, spelt so that a type's name is not widened to `string`.
  [key: string]: Name | {} | null | undefined
  [INDEX]?: Name
} & {
  [
    K in keyof Shape as NonNullable<Shape[K]> extends Sealed ? never : NonNullable<Shape[K]> extends object ? K : never
  ]?: Name | object | null
}

/**
 * Checks definitions, and types `this` inside their members: `{ … } satisfies ViewTypes<{ Blog: Blog }, 'Blog'>`.
 * @typeParam Shapes For each type's name, what `this` has.
 * @typeParam Root The name of the type that is given to `wrap`, for `this[ROOT]`.
 */
export type ViewTypes<Shapes, Root extends keyof Shapes = never> = {
  [Name in keyof Shapes]: Definition<Shapes[Name], keyof Shapes> & ThisType<Self<Shapes, Name, Root>>
}

/** A type's definition, checked, with its names resolved. */
export interface ViewType {
  readonly name: string
  /** The types of its properties, and under `INDEX` that of its integer keys. */
  readonly children: Map<PropertyKey, ViewType>
  /** Its getters, setters and methods. */
  readonly members: Map<PropertyKey, PropertyDescriptor>
}

export type TypeTable = ReadonlyMap<string, ViewType>

/** By the user's definitions, so that they are checked once however often `wrap` is given them. */
const tables = new WeakMap<object, TypeTable>()

/** Checks all the definitions, so that a misspelt name is found before the data reaches it. Once for each object. */
export function tableOf(types: unknown): TypeTable {
  const known = tables.get(types as object)
  if (known) return known
  if (kindOf(types) !== 'object') throw mistake('bad-argument', 'wrap', types)
  const definitions = Object.entries(types as object)
  const table = new Map<string, ViewType>(
    definitions.map(([name]) => [name, { name, children: new Map(), members: new Map() }]),
  )
  for (const [name, definition] of definitions) define(table, name, definition)
  tables.set(types as object, table)
  return table
}

export function findType(table: TypeTable, name: unknown, subject: string): ViewType {
  const type = table.get(name as string)
  if (type) return type
  const names = [...table.keys()].join(', ') || 'none'
  throw mistake('unknown-type', subject, name, undefined, {
    note: `Asked for ${describe(name)}, and those defined are: ${names}.`,
  })
}

function define(table: TypeTable, name: string, definition: unknown): void {
  if (kindOf(definition) !== 'object') {
    throw mistake('bad-type', name, definition)
  }
  const { children, members } = table.get(name)!
  for (const key of Reflect.ownKeys(definition as object)) {
    const subject = key === INDEX ? `${name}[INDEX]` : `${name}.${String(key)}`
    const descriptor = Object.getOwnPropertyDescriptor(definition, key)!
    const value: unknown = descriptor.value
    if (typeof value === 'string' || key === INDEX) children.set(key, findType(table, value, subject))
    else if (isFunction(value) || !('value' in descriptor)) members.set(key, descriptor)
    else throw mistake('bad-type', subject, value, 'member')
  }
}
