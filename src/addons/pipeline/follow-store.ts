import { isAction, type UnknownAction } from 'redux'
import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore } from '../../index.js'

/** Calls the listener after each action that the store has taken, in the order of dispatch. Returns its remover. */
export function followStore(store: AnyStore, listener: (action: UnknownAction) => void): () => void {
  if (!isFunction(store?.addMiddleware)) throw mistake('bad-argument', 'attach', store)
  // An action that an observer dispatches returns before the action that the observer heard of. It waits here for that one.
  const queue = new Set<{ readonly action: UnknownAction }>()
  let nesting = 0
  let following = true

  const remove = store.addMiddleware(() => (next) => (action) => {
    if (!isAction(action)) return next(action)
    const entry = { action }
    queue.add(entry)
    nesting++
    try {
      return next(action)
    } catch (error) {
      queue.delete(entry)
      throw error
    } finally {
      if (--nesting === 0) {
        for (const due of queue) {
          queue.delete(due)
          if (following) listener(due.action)
        }
      }
    }
  })
  return () => {
    following = false
    remove()
  }
}
