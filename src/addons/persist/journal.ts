import type { UnknownAction } from 'redux'
import { type AnyStore, storeActions } from '../../index.js'

type Root = Readonly<Record<string, unknown>>

/** An action, with the root from before it. */
export interface Dispatched {
  readonly root: Root
  readonly action: UnknownAction
}

interface Line {
  action: UnknownAction
  /** Whether it got as far as the reducer, and through it. Middleware can swallow an action, and a reducer throw. */
  committed: boolean
}

/** The actions that are dispatched while saved state is on its way, to be run again over it. */
export class Journal {
  readonly #store: AnyStore
  readonly #root: Root
  readonly #lines: Line[] = []
  /** The dispatches in progress, outermost first. */
  readonly #open: Line[] = []
  readonly #seen = new WeakSet<UnknownAction>()
  /** For each leaf that is loading, how many lines were written before it was mounted, and its state then. */
  readonly #starts = new Map<string, { readonly line: number; readonly state: unknown }>()
  readonly #stops: (() => void)[]

  constructor(store: AnyStore, root: Root) {
    this.#store = store
    this.#root = root
    this.#stops = [
      store.subscribe(() => {
        const line = this.#open.at(-1)
        if (line) line.committed = true
      }),
      store.observe([], (_next, _previous, { action }) => action && this.#hear(action)),
    ]
  }

  /** Marks the point from which actions are run again for a leaf: now, or at an action that was just committed. */
  include(key: string, state: unknown, from?: UnknownAction): void {
    if (from && !this.#seen.has(from)) {
      this.#seen.add(from)
      this.#lines.push({ action: from, committed: true })
    }
    const line = from ? this.#lines.findLastIndex(({ action }) => action === from) : this.#lines.length
    this.#starts.set(key, { line, state })
  }

  /** Adds an action as it is dispatched: before the reducer, since observers may dispatch others before that returns. */
  record<T>(action: UnknownAction, dispatch: () => T): T {
    const line = { action, committed: false }
    this.#seen.add(action)
    this.#lines.push(line)
    this.#open.push(line)
    try {
      return dispatch()
    } finally {
      this.#open.pop()
    }
  }

  close(): void {
    for (const stop of this.#stops) stop()
  }

  /** The root as it would be had the saved states been there from the start. The store itself is not touched. */
  replay(saved: ReadonlyMap<string, unknown>, onSkipped: (action: UnknownAction, error: unknown) => void): Root {
    let root = this.#root
    for (let place = 0; ; place++) {
      for (const [key, { line, state }] of this.#starts) {
        if (line === place) root = { ...root, [key]: saved.has(key) ? saved.get(key) : state }
      }
      const line = this.#lines[place]
      if (!line) return root
      const action = line.committed && withoutLoadsOf(saved, line.action)
      try {
        if (action) root = this.#store.reducer(root, action) as Root
      } catch (error) {
        onSkipped(line.action, error)
      }
    }
  }

  /** Observers hear what middleware can miss: a host's own actions, and one that later middleware put in another's place. */
  #hear(action: UnknownAction): void {
    const line = this.#open.at(-1)
    if (this.#seen.has(action)) {
      if (line?.action === action) line.committed = true
      // Later middleware held it back, and has now let it through.
      else if (this.#lines.findLast((each) => each.action === action)?.committed === false) {
        this.#lines.push({ action, committed: true })
      }
    } else if (line && !line.committed) Object.assign(line, { action, committed: true })
    else this.#lines.push({ action, committed: true })
  }
}

/** A `load` gives way to saved state, and stands for the keys that have none. */
function withoutLoadsOf(saved: ReadonlyMap<string, unknown>, action: UnknownAction): UnknownAction | undefined {
  if (!storeActions.load.match(action)) return action
  const states = Object.entries(action.payload.state).filter(([key]) => !saved.has(key))
  return states.length > 0 ? storeActions.load(Object.fromEntries(states)) : undefined
}
