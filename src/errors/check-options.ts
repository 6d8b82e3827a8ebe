import { mistake } from './mistake.js'

/** For each option that exists, whether a value makes sense for it. */
export type OptionRules = Readonly<Record<string, (value: unknown) => boolean>>

export const isFunction = (value: unknown): value is (...args: unknown[]) => unknown => typeof value === 'function'

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null

/** Throws for an option that is unknown or breaks its rule, so that a typo is never accepted and then ignored. */
export function checkOptions(subject: string, options: unknown, rules: OptionRules): void {
  if (!isObject(options)) throw mistake('bad-argument', subject, options, Object.keys(rules))
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) throw mistake('bad-option', `${subject}: ${name}`, value, Object.keys(rules))
    if (value !== undefined && !rules[name]!(value)) throw mistake('bad-option', `${subject}: ${name}`, value)
  }
}
