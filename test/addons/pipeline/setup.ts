import { ActionRegister } from 'leafdux/pipeline'
import { after, fakeTime } from '../../support/time.js'

/** Gives each test of a suite a fresh register, fake time, and a list of what `onHandlerError` was told. */
export function useRegister({ listen = true } = {}) {
  const context = {} as {
    register: ActionRegister<Record<string, any>> & { actions: any; actionsWithResult: any }
    clock: ReturnType<typeof fakeTime>
    failures: unknown[]
  }
  beforeEach(() => {
    context.register = new ActionRegister()
    context.clock = fakeTime()
    context.failures = []
    if (listen) context.register.onHandlerError((error) => context.failures.push(error))
  })
  afterEach(() => context.clock.uninstall())
  return context
}

export const never = () => new Promise(() => {})

export const fails = (error) => () => {
  throw error
}

export const failsAfter = (delay, error) => () => after(delay).then(fails(error))

/** A handler that ends as `fetch` does: by rejecting with the reason of its signal. */
export const untilAborted = (_, { signal }) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))
