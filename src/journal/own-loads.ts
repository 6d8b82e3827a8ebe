import type { UnknownAction } from 'redux'
import type { States } from '../changes/roots.js'
import type { StorePort } from '../store/port.js'
import { storeActions } from '../store/store-actions.js'
import { haveSameItems } from '../values/shallow-equal.js'
import type { Recipe } from './log.js'
import type { Span } from './spans.js'

/** A load that the journal dispatches: an undo, or the result of a replay. */
export interface OwnLoad {
  readonly states: States
  /** The leaves whose earlier states are over with it. */
  readonly replaced: readonly string[]
  /** How it is logged, unless it is adopted. */
  readonly recipe: Recipe
  /** For the result of a replay: makes that replay's log the journal's, given the store's root. */
  readonly adopt?: ((root: States, isLoaded: boolean) => void) | undefined
}

/** So many loads that middleware has held back are still recognised when they come. */
const MOST_LATE = 10

/** Dispatches the journal's loads, and recognises their commits. */
export class OwnLoads {
  readonly #port: StorePort
  readonly #currentRoot: () => States
  #current: OwnLoad | undefined
  #late: OwnLoad[] = []

  /** @param currentRoot The store's root, as the log has it. */
  constructor(port: StorePort, currentRoot: () => States) {
    this.#port = port
    this.#currentRoot = currentRoot
  }

  /** The leaves that a load which middleware has held back will change when it comes. */
  get lateKeys(): string[] {
    return this.#late.flatMap((load) => Object.keys(load.states))
  }

  /** Where middleware holds back the result of a replay, that is adopted all the same, and the store catches up later. */
  dispatch(load: OwnLoad): void {
    this.#current = load
    try {
      this.#port.load(load.states, load.adopt !== undefined)
      const root = this.#currentRoot()
      if (this.#current !== load) return
      this.#late = [...this.#late.slice(1 - MOST_LATE), { ...load, adopt: undefined }]
      load.adopt?.(root, false)
    } finally {
      if (this.#current === load) this.#current = undefined
    }
  }

  /** What an action takes back, if it is the undo that is being dispatched. */
  undoneBy(action: UnknownAction): readonly Span[] | undefined {
    const recipe = this.#current?.recipe
    return recipe?.kind === 'revert' && storeActions.load.match(action) ? recipe.spans : undefined
  }

  /** The load that an action is. During its dispatch it is known by its keys, since middleware may have copied it. */
  take(action: UnknownAction | undefined): OwnLoad | undefined {
    if (!storeActions.load.match(action)) return undefined
    const { state, keys } = action.payload
    const late = this.#late.findIndex(({ states }) => states === state)
    if (late >= 0) return this.#late.splice(late, 1)[0]
    const load = this.#current
    if (!load || !haveSameItems(keys, Object.keys(load.states))) return undefined
    this.#current = undefined
    return load
  }
}
