import { isFunction } from '../../../errors/check-options.js'
import { type Operation, wait } from '../operations.js'

interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

interface Verdict {
  readonly issues?: readonly Issue[] | undefined
}

/** What is used of a Standard Schema, which Zod, Valibot and ArkType implement. */
interface Schema {
  readonly '~standard': { validate(value: unknown): Verdict | PromiseLike<Verdict> }
}

// A method's parameter is compared both ways, so a predicate may declare the type that it hopes for.
type Predicate = { test(state: unknown): boolean | PromiseLike<boolean> }['test']

/** A predicate or a Standard Schema. */
export type Validator = Predicate | Schema

const isSchema = (value: unknown): value is Schema =>
  isFunction((value as Partial<Schema> | null)?.['~standard']?.validate)

export const isValidator = (value: unknown): boolean => isSchema(value) || isFunction(value)

/** Throws unless the state passes. A schema's output is not used, since it may have dropped fields. */
export function* requireValid(validator: Validator, state: unknown): Operation {
  // Some schemas are functions too.
  if (isSchema(validator)) {
    const { issues } = yield* wait(validator['~standard'].validate(state))
    if (issues)
      throw new TypeError(`validate refused it: ${issues.slice(0, 3).map(spell).join('; ')}`, { cause: issues })
  } else if (!(yield* wait(validator(state)))) throw new TypeError('validate refused it')
}

function spell({ message, path = [] }: Issue): string {
  const place = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.')
  return place ? `${place}: ${message}` : message
}
