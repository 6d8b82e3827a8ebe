import { findType, tableOf, type ViewTypes } from './definitions.js'
import type { View } from './inferred-types.js'
import { notViewable, type ViewCache, viewOf } from './view-handler.js'

/** `wrap` with its types and root type given. */
export type WrapAs<Types, Name extends keyof Types> = <Data extends object | null | undefined>(
  value: Data,
) => View<Types, Name, Data>

/** `wrap` with its types given. */
export interface WrapIn<Types> {
  <Name extends keyof Types>(rootType: Name): WrapAs<Types, Name>
  <Name extends keyof Types, Data extends object | null | undefined>(
    rootType: Name,
    value: Data,
  ): View<Types, Name, Data>
}

type AnyTypes = ViewTypes<Record<string, Record<string, unknown>>>

/** Wrapping a value twice gives the same view, and `wrap` is given nothing in which that could be kept. */
const roots: ViewCache = new WeakMap()

/** Checks the types, and returns a function that takes the root type and the value, together or one at a time. */
export function wrap<const Types extends AnyTypes>(types: Types): WrapIn<Types>
/** Checks the types, and returns a function that gives the view of a value. */
export function wrap<const Types extends AnyTypes, Name extends keyof Types>(
  types: Types,
  rootType: Name,
): WrapAs<Types, Name>
/** A view of plain data, with the getters, setters and methods of its types. `null` and `undefined` stay as they are. */
export function wrap<const Types extends AnyTypes, Name extends keyof Types, Data extends object | null | undefined>(
  types: Types,
  rootType: Name,
  value: Data,
): View<Types, Name, Data>
export function wrap(types: unknown, ...rest: unknown[]): unknown {
  const table = tableOf(types)
  // By the count of arguments, since a value that is missing from the state is `undefined`.
  const wrapIn = (name?: unknown, ...values: unknown[]): unknown => {
    const type = findType(table, name, 'wrap')
    const wrapAs = (value: unknown): unknown => {
      if (typeof value !== 'object' && value !== undefined) throw notViewable(type, value)
      return viewOf(type, value, roots)
    }
    return values.length > 0 ? wrapAs(values[0]) : wrapAs
  }
  return rest.length > 0 ? wrapIn(...rest) : wrapIn
}
