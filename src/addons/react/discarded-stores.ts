// React forgets a Provider that has not mounted when something below it suspends, and tells nobody. A few stores that
// never mount are normal, under StrictMode or beside a lazy component, and so are many that are about to, in a list.
// So this looks for the signs of a render that starts again without end. Only development code calls it.

import { warnOnce } from '../../errors/warn-once.js'
import type { AnyStore } from '../../index.js'

/** The stores that one context's Providers have made since any of them last mounted. */
interface Unmounted {
  readonly stores: WeakSet<AnyStore>
  readonly since: number
  made: number
  /** How many took an action after the render that made them, as they do when a request is answered. */
  answered: number
}

const MOST_ANSWERED = 2
const MOST_MADE = 10
const LONGEST_RENDER = 1000

/** It is not in the Provider, because React throws that away with the very renders that are counted here. */
const byContext = /* @__PURE__ */ new WeakMap<object, Unmounted>()

export function noteMade(context: object, store: AnyStore): void {
  // On a server nothing ever mounts.
  if (typeof window === 'undefined') return
  const unmounted = byContext.get(context) ?? { stores: new WeakSet(), since: Date.now(), made: 0, answered: 0 }
  byContext.set(context, unmounted)
  if (unmounted.stores.has(store)) return
  unmounted.stores.add(store)
  unmounted.made++

  const isEndless = unmounted.made > MOST_MADE && Date.now() - unmounted.since > LONGEST_RENDER
  if (isEndless || unmounted.answered > MOST_ANSWERED) {
    warnOnce(
      context,
      'A Provider keeps making new stores and never mounts. If a child suspends, React discards the Provider and ' +
        'its store at each retry. Put a <Suspense> boundary inside the Provider, or pass it a "store" made outside.',
    )
  }
  queueMicrotask(() => {
    const stop = store.subscribe(() => {
      stop()
      unmounted.answered++
    })
  })
}

export function noteMounted(context: object): void {
  byContext.delete(context)
}
