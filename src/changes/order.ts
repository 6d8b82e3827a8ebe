/** Which side's value, or place, stands where both have changed it. */
export type Preference = 'changed' | 'into'

/**
 * The keys of both sides in one order, with the moves and insertions of each. Keys that neither side moved are anchors,
 * and every other key stays between the anchors that it has on the side that placed it.
 */
export function mergeOrder<Key>(
  base: readonly Key[],
  changed: readonly Key[],
  into: readonly Key[],
  prefer: Preference,
): Key[] {
  const places = new Map(base.map((key, index) => [key, index]))
  const [stayedInChanged, stayedInInto] = [unmoved(changed, places), unmoved(into, places)]
  const [inChanged, inInto] = [new Set(changed), new Set(into)]
  const isAnchor = (key: Key): boolean => stayedInChanged.has(key) && stayedInInto.has(key)
  const followsChanged = (key: Key): boolean =>
    !inInto.has(key) ||
    (inChanged.has(key) && !stayedInChanged.has(key) && (stayedInInto.has(key) || prefer === 'changed'))

  const order: Key[] = []
  for (let c = 0, i = 0; i <= into.length; c++, i++) {
    const ours: Key[] = []
    const theirs: Key[] = []
    const isFront = i === 0
    for (; c < changed.length && !isAnchor(changed[c]!); c++) if (followsChanged(changed[c]!)) ours.push(changed[c]!)
    for (; i < into.length && !isAnchor(into[i]!); i++) if (!followsChanged(into[i]!)) theirs.push(into[i]!)
    // The preferred side is the later one. Its insertions go last, as a push's do, or first, as an unshift's do.
    const oursFirst = (isFront && i < into.length) === (prefer === 'changed')
    for (const key of oursFirst ? ours.concat(theirs) : theirs.concat(ours)) order.push(key)
    if (i < into.length) order.push(into[i]!)
  }
  return order
}

/** The most keys that can be taken to have stayed in place: a longest run whose earlier places rise. */
function unmoved<Key>(keys: readonly Key[], places: ReadonlyMap<Key, number>): Set<Key> {
  interface Link {
    readonly key: Key
    readonly place: number
    readonly before: Link | undefined
  }
  /** For each length, the run of that length that ends at the lowest place. */
  const ends: Link[] = []
  for (const key of keys) {
    const place = places.get(key)
    if (place === undefined) continue
    let low = 0
    for (let high = ends.length; low < high;) {
      const middle = (low + high) >>> 1
      if (ends[middle]!.place < place) low = middle + 1
      else high = middle
    }
    ends[low] = { key, place, before: ends[low - 1] }
  }
  const stayed = new Set<Key>()
  for (let link = ends.pop(); link; link = link.before) stayed.add(link.key)
  return stayed
}
