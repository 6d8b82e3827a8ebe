import { configureStore } from '@reduxjs/toolkit'
import { ObservableStore, valueLeaf } from 'leafdux'

export const leaves = {
  a: valueLeaf(0, { validate: (n) => n >= 0 }),
  b: valueLeaf(0),
  other: valueLeaf(0),
}

export type Store = ObservableStore<typeof leaves>

const hosted = (installed: boolean) => (): Store =>
  new ObservableStore({
    leaves,
    at: 'app',
    host: (app, middleware) =>
      configureStore({
        reducer: { app, clicks: (count = 0, { type }) => count + Number(type === 'click') },
        middleware: (usual) =>
          usual({ immutableCheck: false, serializableCheck: false }).concat(installed ? [middleware] : []),
      }),
  }) as never

/** The ways in which a store can be tied to Redux. */
export const homes = {
  'a store of its own': (): Store => new ObservableStore({ leaves }),
  'a host with its middleware': hosted(true),
  'a host without its middleware': hosted(false),
}

/** Moves as far as it can, and returns what `read` gives after each move. */
export function walk<T>(move: () => boolean, read: () => T) {
  const seen: T[] = []
  while (move()) seen.push(read())
  return seen
}
