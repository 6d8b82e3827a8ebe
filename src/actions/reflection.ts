import * as bundled from 'reflect-metadata/no-conflict'

// reflect-metadata consults a polyfill that was loaded before it, and throws if that one cannot list keys, as
// @abraham/reflection cannot. Such a polyfill is used in its place.
const isPartial = 'defineMetadata' in Reflect && !('getOwnMetadataKeys' in Reflect)
const polyfill = isPartial ? (Reflect as unknown as typeof bundled) : undefined

export const defineMetadata: (key: string, value: unknown, target: object, name: string) => void =
  polyfill?.defineMetadata ?? bundled.defineMetadata
export const getMetadata: (key: string, target: object, name: string) => unknown =
  polyfill?.getMetadata ?? bundled.getMetadata
export const getOwnMetadata: typeof getMetadata = polyfill?.getOwnMetadata ?? bundled.getOwnMetadata
