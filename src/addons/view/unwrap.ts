import { isDraft } from '../../drafts/brand.js'
import { isObject } from '../../errors/check-options.js'
import { isImmutable, kindOf } from '../../values/kind.js'
import { replaceParts, type Replacing } from '../../values/replace.js'
import type { Unwrapped } from './inferred-types.js'

/** The value behind each view. `unwrap` is given any value, and must not read a property of one that is no view. */
export const viewed = new WeakMap<object, object>()

/** The value behind a view, or anything else as it is. */
export const behind = (value: unknown): unknown => viewed.get(value as object) ?? value

const unwrapping: Replacing = {
  replacementOf(part) {
    if (viewed.has(part)) return viewed.get(part)
    // Each read of a draft makes another, so a cycle would have no end. And a copy would miss later writes.
    if (isDraft(part)) return part
    const kind = kindOf(part)
    return kind === 'opaque' || isImmutable(kind) ? part : undefined
  },
  // Only plain data is searched, and that is copied, so there is no such place.
  refuse() {},
}

/**
 * The plain value of a view, or of anything that has views in it at any depth. Only what holds a view is copied, and
 * the rest keeps its identity.
 */
export function unwrap<T>(value: T): Unwrapped<T>
export function unwrap(value: unknown): unknown {
  return isObject(value) ? replaceParts(value, undefined, unwrapping) : value
}
