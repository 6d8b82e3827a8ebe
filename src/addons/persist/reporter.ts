import { LeafduxError } from '../../errors/leafdux-error.js'
import type { PersistOptions } from './options.js'

const explanations = {
  'read-failed': 'The saved state could not be loaded. Nothing is written until it is; the next change tries again.',
  'write-failed': 'The storage refused the write. The next change or flush() tries again.',
  'clear-failed': 'The storage refused to remove the entry.',
  'newer-format': 'A newer release of leafdux wrote this entry, so it is neither loaded nor overwritten.',
  'newer-version': 'A higher version of this leaf was saved, so it is neither loaded nor overwritten.',
  unreadable: 'The saved text cannot be read. It moves to "kept" when it would be overwritten.',
  'not-migrated':
    'An older version was saved and could not be migrated. It moves to "kept" when it would be overwritten.',
  'not-saved': 'The state cannot be encoded, so this leaf keeps its last saved text.',
  'replay-failed': 'This action was dispatched during loading and threw over the loaded state, so it was skipped.',
  stopped: 'The state has changed since stop(), and those changes are not saved.',
}

export type FailureCode = keyof typeof explanations

/** Builds the errors of one `persist` call, and hands them to its `onError`. */
export class Reporter {
  /** Whether `onError` is running. */
  isReporting = false
  readonly #key: string
  readonly #onError: PersistOptions['onError']

  constructor(key: string, onError: PersistOptions['onError']) {
    this.#key = key
    this.#onError = onError
  }

  /** Reports a failure and returns its error, for a `flush()` to reject with. */
  report(
    code: FailureCode,
    { leaf, action, ...options }: ErrorOptions & { leaf?: string; action?: string } = {},
  ): LeafduxError {
    const part = leaf ?? action
    const reason = options.cause instanceof Error ? ` ${options.cause.name}: ${options.cause.message}` : ''
    const subject = part === undefined ? this.#key : `${this.#key}: ${part}`
    const error = new LeafduxError(code, subject, explanations[code] + reason, options)
    const { isReporting } = this
    this.isReporting = true
    try {
      if (this.#onError) this.#onError(error, { leaf })
      else console.error(error)
    } catch (thrown) {
      // Thrown on, it would reach an action's caller or cut a load short.
      console.error(error, thrown)
    }
    this.isReporting = isReporting
    return error
  }
}
