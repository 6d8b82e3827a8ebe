import { computed, type ComputedRef, shallowRef, watch } from 'vue'
import type { AnyStore, ObserveOptions } from '../../index.js'
import { selectAt } from '../../store/port.js'
import { isRebuilt } from '../../values/rebuilt.js'

/**
 * Follows a selector. Vue runs it, not the store: so it tracks the refs that it reads, and the selector of a row that
 * is about to be removed is not asked for a value that has gone.
 */
export function selectorRef<T>(
  store: AnyStore,
  selector: (root: unknown) => T,
  equals?: ObserveOptions<unknown>['equals'],
): ComputedRef<T> {
  // A new box after every dispatch, since a thunk's status or a hot-swapped getter changes while the root does not.
  const box = (root: unknown): { root: unknown } => ({ root })
  const latest = shallowRef(box(store.getState()))
  const follow = (): (() => void) => store.observe(box, (next) => void (latest.value = next), { immediate: true })
  // A watcher of nothing ends with its scope, and also with a render on a server, as `onScopeDispose` may not.
  watch([], (_, __, onCleanup) => onCleanup(follow()), { immediate: true, flush: 'sync' })

  let hasValue = false
  const select = (): T => selectAt(store, selector, latest.value.root)
  return computed<T>((previous) => {
    const next = select()
    const isKept =
      hasValue && (Object.is(previous, next) || equals?.(previous, next) || isRebuilt(previous, next, select))
    hasValue = true
    return isKept ? (previous as T) : next
  })
}
