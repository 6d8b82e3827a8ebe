import { checkOptions, isFunction } from '../../errors/check-options.js'
import { LeafduxError } from '../../errors/leafdux-error.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore } from '../../index.js'
import { asObserver } from './as-observer.js'
import { Recorder } from './recorder.js'
import type { Direction } from './timeline.js'

/** The options of `createHistory`. */
export interface HistoryOptions<Key extends string = string> {
  /** The keys whose states undo and redo restore. */
  leaves: readonly Key[]
  /** How many steps are kept: a whole number above 0, or `Infinity`. The default is 100. */
  limit?: number
}

/** Undo and redo for some leaves of a store. Its functions work detached. */
export interface History {
  /** Takes back the last step. Returns whether there was one. */
  readonly undo: () => boolean
  /** Restores the step that was last taken back. Returns whether there was one. */
  readonly redo: () => boolean
  /** Whether there is a step to take back. */
  readonly canUndo: boolean
  /** Whether there is a step to restore. */
  readonly canRedo: boolean
  /** Forgets every step, and leaves the state as it is. */
  readonly clear: () => void
  /** Calls the listener whenever `canUndo` or `canRedo` changes. Returns its remover. */
  readonly subscribe: (listener: () => void) => () => void
  /** Forgets every step and listener, and records no more. */
  readonly stop: () => void
}

const isKeys = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every((key) => typeof key === 'string' && key !== '')

/** Records the changes to some leaves of a store from now on, as steps that can be undone and redone. */
export function createHistory<Store extends AnyStore>(
  store: Store,
  options: HistoryOptions<keyof ReturnType<Store['getState']> & string>,
): History {
  if (!isFunction(store?.addMiddleware)) throw mistake('bad-argument', 'createHistory', store)
  checkOptions('createHistory', options, {
    leaves: () => true,
    limit: (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
  })
  if (!isKeys(options.leaves)) {
    throw new LeafduxError(
      'bad-option',
      'createHistory: leaves',
      "Expected an array of one or more of the store's keys.",
    )
  }

  const subscriptions = new Set<{ readonly listener: () => void }>()
  let told = { undo: false, redo: false }
  let recorder: Recorder | undefined = new Recorder(store, [...new Set(options.leaves)], options.limit ?? 100, notify)

  function can(direction: Direction): boolean {
    recorder?.update()
    return recorder?.timeline.target(direction) !== undefined
  }

  function notify(): void {
    const now = { undo: can('undo'), redo: can('redo') }
    if (now.undo === told.undo && now.redo === told.redo) return
    told = now
    for (const subscription of Array.from(subscriptions)) {
      const { listener } = subscription
      if (subscriptions.has(subscription)) asObserver(store, () => listener())
    }
  }

  return {
    undo: () => recorder?.move('undo') ?? false,
    redo: () => recorder?.move('redo') ?? false,
    get canUndo() {
      return can('undo')
    },
    get canRedo() {
      return can('redo')
    },
    clear() {
      recorder?.update()
      recorder?.timeline.restart(recorder.timeline.present)
      notify()
    },
    subscribe(listener) {
      if (!isFunction(listener)) throw mistake('bad-argument', 'history.subscribe', listener)
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    stop() {
      recorder?.stop()
      recorder = undefined
      notify()
      subscriptions.clear()
    },
  }
}
