import { row, target } from '../row.js'

export const names = { 'redux-persist': 'redux-persist' }

const SAVERS = ['leafdux', 'zustand', 'redux-persist']
const counted = row('saving', 'counted', '', { contenders: SAVERS })
const timed = row('saving', 'work', 'µs', { contenders: SAVERS })

export const tables = {
  saving: {
    writes: counted('Writes for 1,000 actions in one tick', 'writes', 1000),
    encodings: counted('Encodings of an unchanged leaf in 10 saves', 'encodings', 10),
    length: counted('Length of the entry for 10,000 rows, against their bare JSON', 'length', 10_000),
    save: timed('Saving 10,000 rows', 'save', 10_000),
    largeSave: timed('Saving 100,000 rows', 'save', 100_000),
    load: timed('Loading 10,000 rows', 'load', 10_000),
    largeLoad: timed('Loading 100,000 rows', 'load', 100_000),
  },
}

export const targets = [
  target('Saving 10,000 rows, against Zustand', 'save', 3, 'save', ['zustand']),
  target('Loading 10,000 rows, against Zustand', 'load', 1.5, 'load', ['zustand']),
  target("The entry's length, against Zustand's bare JSON", 'length', 1.1, 'length', ['zustand']),
  target('Saving 100,000 rows, against 10,000', 'largeSave', 10, 'save'),
  target('Loading 100,000 rows, against 10,000', 'largeLoad', 10, 'load'),
]
