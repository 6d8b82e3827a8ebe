// Objects that a framework goes on changing, known by their marks so that none has to be imported.

import type { Fields } from './kind.js'

/** An element, a context, a class component or an event. In development each leads to React's whole tree. */
export const isReactOwned = (value: object): boolean =>
  typeof (value as Fields).$$typeof === 'symbol' || '_reactInternals' in value || '_targetInst' in value

/** `createRef` seals its refs in development. Of `useRef`'s, those that React writes to hold an element of the page, or null. */
export function isReactRef(value: object): boolean {
  if (!('current' in value) || Object.isFrozen(value) || Object.keys(value).length > 1) return false
  return Object.isSealed(value) || value.current === null || 'addEventListener' in Object(value.current)
}

/** A reactive object or ref of Vue's, or Svelte's `$state`, whose proxy refuses even the prototype that it has. */
export function isReactive(value: object): boolean {
  try {
    Reflect.setPrototypeOf(value, Reflect.getPrototypeOf(value))
  } catch {
    return true
  }
  return (value as Fields).__v_raw !== undefined || (value as Fields).__v_isRef === true
}

/** Keeps Vue from wrapping a class's instances in its proxies, through which `#private` fields cannot be read. */
export function hideFromVue({ prototype }: { readonly prototype: object }): void {
  // Above the class, whose own names all belong to its interface.
  Object.setPrototypeOf(
    prototype,
    Object.create(Object.prototype, { __v_skip: { value: true, writable: true } }) as object,
  )
}
