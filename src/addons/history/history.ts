import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore } from '../../index.js'
import { coreOf } from '../../store/core-of.js'
import { type HistoryOptions, readOptions } from './options.js'
import { Recorder } from './recorder.js'
import type { Direction } from './timeline.js'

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
  /** Makes all that happens one step, until the function that it returns is called. */
  readonly hold: () => () => void
  /** Forgets every step, and leaves the state as it is. */
  readonly clear: () => void
  /** Calls the listener whenever `canUndo` or `canRedo` changes. Returns its remover. */
  readonly subscribe: (listener: () => void) => () => void
  /** Forgets every step and listener, and records no more. */
  readonly stop: () => void
}

/** Records the changes to some leaves of a store from now on, as steps that can be undone and redone. */
export function createHistory<Store extends AnyStore>(
  store: Store,
  options: HistoryOptions<keyof ReturnType<Store['getState']> & string>,
): History {
  const core = coreOf(store)
  if (!core) throw mistake('bad-argument', 'createHistory', store)
  core.catchUp()
  let recorder: Recorder | undefined = new Recorder(core, readOptions(options))
  const subscriptions = new Set<{ readonly listener: () => void }>()
  let told = ''

  const can = (direction: Direction): boolean => recorder?.can(direction) ?? false
  const flags = (): string => `${can('undo')} ${can('redo')}`

  const notify = (): void => {
    const now = subscriptions.size > 0 ? flags() : told
    if (now === told) return
    told = now
    for (const subscription of Array.from(subscriptions)) {
      const { listener } = subscription
      if (subscriptions.has(subscription)) core.observers.asObserver(() => listener())
    }
  }

  const stopListening = core.commits.listen((commit) => {
    recorder!.record(commit)
    core.observers.afterwards(notify)
  })

  return {
    undo: () => recorder?.move('undo') ?? false,
    redo: () => recorder?.move('redo') ?? false,
    get canUndo() {
      return can('undo')
    },
    get canRedo() {
      return can('redo')
    },
    hold() {
      core.catchUp()
      return recorder?.grouping.hold() ?? (() => {})
    },
    clear() {
      core.catchUp()
      recorder?.clear()
      notify()
    },
    subscribe(listener) {
      if (!isFunction(listener)) throw mistake('bad-argument', 'history.subscribe', listener)
      if (subscriptions.size === 0) told = flags()
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    stop() {
      stopListening()
      recorder = undefined
      notify()
      subscriptions.clear()
    },
  }
}
