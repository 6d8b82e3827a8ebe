import type { UnknownAction } from 'redux'

/** Where an error that no caller can be given came from. */
export interface ErrorContext {
  readonly source: 'observer' | 'thunk'
  /** The action that the observer was hearing of, or the last action of the thunk's run. */
  readonly action: UnknownAction | undefined
}

export type ErrorHandler = (error: unknown, context: ErrorContext) => void

/** Hands an error to `onError`. With none, or one that throws, it surfaces as uncaught, like an event listener's. */
export function report(onError: ErrorHandler | undefined, error: unknown, context: ErrorContext): void {
  try {
    if (!onError) throw error
    onError(error, context)
  } catch (uncaught) {
    queueMicrotask(() => {
      throw uncaught
    })
  }
}
