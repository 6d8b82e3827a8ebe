import { mistake } from '../errors/mistake.js'
import { readKey } from '../values/keys.js'
import { type Draft, isSame } from './draft.js'

/**
 * Redux Toolkit's entity adapter writes in place only to Immer's drafts. Of ours it makes a changed copy, which code
 * that was written for Toolkit drops. Immer mostly fails while it freezes that copy, and this catches the other cases.
 */
export class EntityStates {
  /** The drafts of entity states about which Immer has asked, and whether it has gone on to copy them. */
  readonly #isCopied = new Map<Draft, boolean>()

  shown(draft: Draft): void {
    if (Object.hasOwn(draft.base, 'entities') && !this.#isCopied.has(draft)) this.#isCopied.set(draft, false)
  }

  listed(draft: Draft): void {
    if (this.#isCopied.has(draft)) this.#isCopied.set(draft, true)
  }

  /** Throws unless each copy has taken the place of its draft, or of that draft's entities. */
  requireKept(type: string): void {
    for (const [draft, isCopied] of this.#isCopied) {
      const hasOldEntities = isSame(readKey(draft.source, 'entities'), readKey(draft.base, 'entities'))
      if (isCopied && hasOldEntities && isInState(draft)) throw mistake('frozen-draft', type)
    }
  }
}

const isInState = ({ parent, key, proxy }: Draft): boolean =>
  !parent || (readKey(parent.source, key) === proxy && isInState(parent))
