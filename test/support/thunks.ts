import { ActionThunk, ObservableStore } from 'leafdux'
import { actionLog, Counter } from './stores.js'

/** A store whose leaf `leaf` is a counter with the one thunk `run`. The body gets the factory, then the arguments. */
export function thunkStore(options, body: (factory: any, ...args: any[]) => any, storeOptions = {}) {
  class Worker extends Counter {
    @ActionThunk(options) run(...args): Promise<any> {
      return body(this, ...args)
    }
  }
  const log = actionLog()
  const errors: any[] = []
  const onError = (error, context) => errors.push({ error, ...context })
  const store: any = new ObservableStore({
    leaves: { leaf: Worker },
    middleware: [log.middleware],
    onError,
    ...storeOptions,
  })
  const leaf: Worker = store.actions.leaf
  return { store, leaf, run: leaf.run, log, errors }
}

/** The promise's result, or the name of its error. */
export const outcomeOf = (promise) => promise.catch((error) => error.name)
