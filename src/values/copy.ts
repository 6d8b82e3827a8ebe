import { withClassOf } from './keys.js'

/** Gives the target the source's own properties, writable again. A getter stays a getter. */
export function copyProperties<T extends object>(source: object, target: T): T {
  for (const key of Reflect.ownKeys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, key)!
    if ('value' in property) property.writable = true
    Object.defineProperty(target, key, { ...property, configurable: true })
  }
  return target
}

/** A shallow copy of a plain object or a class instance. No constructor is run. */
export const copyObject = <T extends object>(source: T): T => copyProperties(source, withClassOf(source, {}) as T)
