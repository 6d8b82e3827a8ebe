import { mistake } from '../errors/mistake.js'
import { readKey, toIndex } from '../values/keys.js'

/** In an array path, stands for every key at that step. */
export const ANY: unique symbol = Symbol('ANY')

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
