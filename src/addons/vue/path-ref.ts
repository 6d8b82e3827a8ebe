import { computed, type ComputedRef, isRef, shallowRef, toRaw, unref, watch } from 'vue'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore, ObserveOptions } from '../../index.js'
import { readPath } from '../../observers/path.js'

/** Follows a path with one observer, so that a change elsewhere in the store runs none of this. */
export function pathRef(
  store: AnyStore,
  target: unknown,
  equals: ObserveOptions<unknown>['equals'],
): ComputedRef<unknown> {
  function currentPath(): string | unknown[] {
    const given = unref(target)
    const path = Array.isArray(given) ? given.map(plainStep) : given
    // Refuses what is no path, and ANY, which an observer would take.
    readPath(undefined, path, 'useValue')
    return path as string | unknown[]
  }

  // Checked out here first, because in production a watcher only logs what is thrown in it.
  currentPath()
  const value = shallowRef<unknown>()
  const show = (next: unknown): void => void (value.value = next)
  // On a server, Vue runs only `sync` watchers. It stops them when the render ends, which it does not do to scopes.
  watch(currentPath, (path, _, onCleanup) => onCleanup(store.observe(path, show, { immediate: true, equals })), {
    immediate: true,
    flush: 'sync',
  })
  return computed(() => value.value)
}

/** A Map's key may be an object, which a ref of the path has wrapped in a proxy. */
function plainStep(step: unknown): unknown {
  if (isRef(step)) throw mistake('bad-path', 'useValue: a ref must hold the whole path', step)
  return toRaw(step)
}
