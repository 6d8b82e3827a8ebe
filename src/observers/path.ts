import { mistake } from '../errors/mistake.js'
import { readKey, toIndex } from '../values/keys.js'

// Registered, so that one from another copy of the library works too.
/** In an array path, stands for every key at that step. */
export const ANY: unique symbol = /* @__PURE__ */ Symbol.for('leafdux.ANY')

/** The steps of an array path or a dotted one. Digits in a dotted path become numbers. */
export function stepsOf(path: unknown, subject: string): unknown[] {
  if (Array.isArray(path)) return path.slice()
  if (typeof path !== 'string' || !path) throw mistake('bad-path', subject, path)
  return path.split('.').map(toIndex)
}

/** Reads a step that was digits in a dotted path, which find a string key and also a number key. */
export function readDigits(value: unknown, digits: unknown): unknown {
  const found = readKey(value, String(digits))
  return found === undefined ? readKey(value, digits) : found
}

/** The value at a path that names one place. */
export function readPath(root: unknown, path: unknown, subject: string): unknown {
  return stepsOf(path, subject).reduce((value, step) => {
    if (step === ANY) throw mistake('bad-path', subject, step)
    return typeof path === 'string' && typeof step === 'number' ? readDigits(value, step) : readKey(value, step)
  }, root)
}

/** Warns of an array that must have been meant as several paths: each step starts at the root, and it leads nowhere. */
export function warnIfSeveralPaths(root: unknown, path: readonly unknown[]): void {
  const isPath = (step: unknown): boolean => typeof step === 'string' && readKey(root, step.split('.')[0]) !== undefined
  if (!path.every(isPath) || readPath(root, path, 'observe') !== undefined) return
  const isDeadEnd = path.length > 1 && typeof readKey(root, path[0]) !== 'object'
  if (!isDeadEnd && !path.some((step) => (step as string).includes('.'))) return
  console.warn(
    `[leafdux] ${JSON.stringify(path)} is one path, with a key for each step, and nothing is there. To follow several values, observe each, or use a selector.`,
  )
}
