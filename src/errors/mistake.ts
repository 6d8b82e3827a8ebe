import { describe } from './describe.js'
import { explanations } from './explanations.js'
import { LeafduxError } from './leafdux-error.js'
import { variants } from './variants.js'

export type ErrorCode = keyof typeof explanations

/** Names an explanation that takes the place of the code's own. */
export type Variant = keyof typeof variants

/** What an error's message says in production too. */
export interface Facts extends ErrorOptions {
  readonly note?: string | undefined
}

/**
 * Builds an error. Every error of leafdux's is made here, and only development builds explain it.
 * @param received The offending value, which the explanation names.
 * @param detail A variant of the explanation or, for an option that does not exist, the names of those that do.
 */
export function mistake(
  code: ErrorCode,
  subject: string,
  received?: unknown,
  detail?: Variant | readonly string[],
  { note, ...options }: Facts = {},
): LeafduxError {
  const explanation =
    process.env.NODE_ENV !== 'production' &&
    (typeof detail === 'string'
      ? variants[detail](describe(received))
      : explanations[code](describe(received), subject, detail))
  const cause = options.cause instanceof Error && `${options.cause.name}: ${options.cause.message}`
  return new LeafduxError(code, subject, [explanation, note, cause].filter(Boolean).join(' '), options)
}
