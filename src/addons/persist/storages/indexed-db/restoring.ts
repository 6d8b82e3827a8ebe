import type { Codec } from '../../../codec/index.js'
import type { Entry } from '../../format/entry.js'
import { keptFormOf, withKept } from '../../format/kept.js'
import { textOf } from '../../format/record.js'
import { STALEST_COPY } from '../../format/stamps.js'

/** Whether an entry holds all the writes that another did, as it does unless the database was lost in between. */
export function covers(found: Entry, known: Entry): boolean {
  const isRelated = [...known.tabs.keys()].some((tab) => found.tabs.has(tab))
  // A tab makes its latest writes again by itself.
  const isLatest = (stamp: number): boolean => isRelated && stamp > Date.now() - STALEST_COPY
  return [...known.tabs].every(([tab, stamp]) => stamp <= (found.tabs.get(tab) ?? found.horizon) || isLatest(stamp))
}

/** What is there now, with what this tab knows to have been lost. Where both have a leaf, the lost one is kept as text. */
export function restored(found: Entry, lost: Entry, codec: Codec): Entry {
  const rivals = [...lost.leaves].flatMap(([leaf, stored]) =>
    found.leaves.has(leaf) && textOf(found.leaves.get(leaf)) !== textOf(stored)
      ? [{ leaf, reason: 'unreadable', ...keptFormOf(stored, codec) } as const]
      : [],
  )
  const whole = {
    leaves: new Map([...lost.leaves, ...found.leaves]),
    kept: withKept(withKept(lost.kept, found.kept), rivals),
    tabs: new Map([...lost.tabs, ...found.tabs]),
    horizon: Math.max(lost.horizon, found.horizon),
    resets: new Map([...lost.resets, ...found.resets]),
    others: { ...lost.others, ...found.others },
  }
  if (found.condition === 'unreadable' || lost.leaves.size + lost.kept.length === 0) return { ...found, ...whole }
  return { ...whole, condition: 'unwritten', cause: new Error('The database was deleted or emptied') }
}
