import { useRef } from 'react'
import { Reader, type Equals } from './reader.js'
import type { Scope } from './scope.js'
import type { Target } from './subscription.js'
import { useExternalStore } from './use-external-store.js'

export function useValueIn(scope: Scope, target: Target, equals: Equals | undefined): unknown {
  // Only a cache, and so safe to write in a render that React discards: the tree on screen goes on with the functions
  // of the reader that it rendered with.
  const cache = useRef<Reader>(undefined)
  if (!cache.current?.serves(scope, target, equals)) cache.current = new Reader(scope, target, equals, cache.current)
  const { subscription, readPresent, readFirst } = cache.current
  return useExternalStore(subscription.subscribe, readPresent, readFirst)
}
