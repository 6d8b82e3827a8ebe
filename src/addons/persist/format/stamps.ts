// Each write has a stamp: its time in milliseconds, or more where that is needed to come after all that the tab has seen.
// The entry lists each tab's last one, by which that tab can tell which of its writes another has overwritten.

import type { Entry } from './entry.js'

/** Tabs learn of each other's writes within moments, so none writes from a copy that is this many milliseconds old. */
export const STALEST_COPY = 60_000

/** How long a tab stays in the entry's list after its last write. */
const LISTED_FOR = 3_600_000

export const newestStamp = ({ tabs, horizon }: Entry): number =>
  [...tabs.values()].reduce((newest, stamp) => Math.max(newest, stamp), horizon)

/** The entry as that write of that tab, without the tabs that are long gone. */
export function stamped(entry: Entry, tab: string, stamp: number): Entry {
  const tabs = new Map(entry.tabs).set(tab, stamp)
  let { horizon } = entry
  for (const [other, last] of tabs) {
    if (last > stamp - LISTED_FOR) continue
    tabs.delete(other)
    horizon = Math.max(horizon, last)
  }
  return { ...entry, condition: 'readable', tabs, horizon }
}
