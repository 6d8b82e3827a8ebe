import type { UnknownAction } from 'redux'
import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore } from '../../index.js'
import { journalOf } from '../../journal/journal.js'
import { portOf, type RootIn } from '../../store/port.js'
import { haveSameItems } from '../../values/shallow-equal.js'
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
  /** The actions of the step that `undo()` would take back, or none. It is the same list while that step is the same. */
  readonly undoActions: readonly UnknownAction[]
  /** The actions of the step that `redo()` would restore, or none. It is the same list while that step is the same. */
  readonly redoActions: readonly UnknownAction[]
  /** Makes all that happens one step, until the function that it returns is called. */
  readonly hold: () => () => void
  /** Forgets every step, and leaves the state as it is. */
  readonly clear: () => void
  /** Calls the listener whenever `canUndo`, `canRedo` or a list of actions that has been read changes. Returns its remover. */
  readonly subscribe: (listener: () => void) => () => void
  /** Forgets every step and listener, and records no more. */
  readonly stop: () => void
}

const NONE: readonly UnknownAction[] = /* @__PURE__ */ Object.freeze([])

/** Records the changes to some leaves of a store from now on, as steps that can be undone and redone. */
export function createHistory<
  Store extends AnyStore,
  Key extends keyof RootIn<Store> & string = keyof RootIn<Store> & string,
>(store: Store, options: HistoryOptions<Key, NoInfer<Pick<RootIn<Store>, Key>>>): History {
  const port = portOf(store)
  if (!port) throw mistake('bad-argument', 'createHistory', store)
  const recording = readOptions(options as HistoryOptions)
  let recorder: Recorder | undefined = new Recorder(port, recording)
  const subscriptions = new Set<{ readonly listener: () => void }>()
  /** Subscribers hear of the lists of actions only once something has read one, since a new step changes no flag. */
  let areListsRead = false
  let told: readonly unknown[] = []

  const can = (direction: Direction): boolean => recorder?.nextStep(direction) !== undefined
  const listOf = (direction: Direction): readonly UnknownAction[] => {
    const step = recorder?.nextStep(direction)
    return step ? (step.list ??= Object.freeze([...step.actions.values()])) : NONE
  }
  const view = (): unknown[] => [can('undo'), can('redo'), ...(areListsRead ? [listOf('undo'), listOf('redo')] : [])]
  const readList = (direction: Direction): readonly UnknownAction[] => {
    if (!areListsRead) told = [...told, listOf('undo'), listOf('redo')]
    areListsRead = true
    return listOf(direction)
  }

  const notify = (): void => {
    const now = subscriptions.size > 0 ? view() : told
    if (haveSameItems(now, told)) return
    told = now
    for (const subscription of Array.from(subscriptions)) {
      if (subscriptions.has(subscription)) port.asObserver(subscription.listener)
    }
  }

  const stopFollowing = journalOf(port).follow({
    keys: recording.keys,
    onCommit(commit) {
      recorder!.record(commit)
      port.afterObservers(notify)
    },
    spans: () => recorder!.spans,
    onReplay: (rewrite, rolledBack) => recorder!.replayed(rewrite, rolledBack),
  })
  const move = (direction: Direction): boolean => {
    const hasMoved = recorder?.move(direction) ?? false
    // An `apply` may have dispatched nothing.
    if (recording.apply) notify()
    return hasMoved
  }

  return {
    undo: () => move('undo'),
    redo: () => move('redo'),
    get canUndo() {
      return can('undo')
    },
    get canRedo() {
      return can('redo')
    },
    get undoActions() {
      return readList('undo')
    },
    get redoActions() {
      return readList('redo')
    },
    hold() {
      port.currentRoot()
      return recorder?.grouping.hold() ?? (() => {})
    },
    clear() {
      port.currentRoot()
      recorder?.clear()
      notify()
    },
    subscribe(listener) {
      if (!isFunction(listener)) throw mistake('bad-argument', 'history.subscribe', listener)
      if (subscriptions.size === 0) told = view()
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    stop() {
      stopFollowing()
      recorder = undefined
      notify()
      subscriptions.clear()
    },
  }
}
