/** The comparing subscriber of the Redux documentation, for hand-written Redux and for Redux Toolkit. */
export function subscribeTo(store, select, listener) {
  let last = select(store.getState())
  return store.subscribe(() => {
    const next = select(store.getState())
    if (next === last) return
    last = next
    listener(next)
  })
}
