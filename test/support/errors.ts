import { expect } from 'chai'
import { LeafduxError } from 'leafdux'

export const development = process.env.NODE_ENV !== 'production'

/** A part of an error's explanation, which production builds leave out. */
export const explained = (text: string) => (development ? text : '')

/** Declares a suite of what only development does. */
export const describeInDevelopment = (title: string, suite: () => void) => development && describe(title, suite)

/** What the function throws. Fails if it returns. */
export function thrownBy(work) {
  try {
    work()
  } catch (error) {
    return error as any
  }
  return expect.fail('expected an error')
}

/** What the promise rejects with. Fails if it resolves. */
export const rejectionOf = (promise) =>
  promise.then(
    () => expect.fail('expected a rejection'),
    (error) => error,
  )

/** Asserts that the function throws a LeafduxError with that code, which names the subject. */
export function expectMistake(work, code, subject = '') {
  const error = thrownBy(work)
  if (!(error instanceof LeafduxError)) throw error
  expect(error.code).to.equal(code)
  expect(error.message).to.include(subject)
  return error
}

/** Runs the function, and returns what the process was told of as that event meanwhile, in place of mocha. */
export async function collectProcessEvents(event: 'uncaughtException' | 'unhandledRejection', work) {
  const listeners = process.rawListeners(event)
  const errors: unknown[] = []
  process.removeAllListeners(event).on(event, (error) => errors.push(error))
  try {
    await work()
    await new Promise(realSetImmediate)
  } finally {
    process.removeAllListeners(event)
    for (const listener of listeners) process.on(event, listener as () => void)
  }
  return errors
}

const realSetImmediate = setImmediate

/** Runs the function, and returns the arguments of each call that it made to that console method. */
export async function collectConsole(method: 'warn' | 'error' | 'debug' | 'log', work) {
  const original = console[method]
  const calls: any[][] = []
  console[method] = (...args) => calls.push(args)
  try {
    await work()
  } finally {
    console[method] = original
  }
  return calls
}
