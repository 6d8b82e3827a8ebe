import { row, target } from '../row.js'

export const names = { 'redux-persist': 'redux-persist' }

const SAVERS = ['leafdux', 'zustand', 'redux-persist']
const counted = row('saving', 'counted', '', { contenders: SAVERS })
const timed = row('saving', 'work', 'µs', { contenders: SAVERS })
const inPage = row('saving', 'counted', 'µs', { contenders: ['leafdux', 'zustand'] })
// So many rows do not fit in localStorage.
const alone = { contenders: ['leafdux'] }

export const tables = {
  saving: {
    writes: counted('Writes for 1,000 actions in one tick', 'writes', 1000),
    encodings: counted('Encodings of an unchanged leaf in 10 saves', 'encodings', 10),
    length: counted('Length of the entry for 10,000 rows, against their bare JSON', 'length', 10_000),
    save: timed('Saving 10,000 rows', 'save', 10_000),
    largeSave: timed('Saving 100,000 rows', 'save', 100_000),
    load: timed('Loading 10,000 rows', 'load', 10_000),
    largeLoad: timed('Loading 100,000 rows', 'load', 100_000),
    savedTick: inPage('Saving a tick among 10,000 tasks: main-thread time in Chromium', 'tick', 10_000),
    largeSavedTick: inPage('The same among 100,000', 'tick', 100_000, alone),
    written: inPage('Written for that tick', 'written', 10_000, { unit: 'bytes' }),
    largeWritten: inPage('Written for it among 100,000', 'written', 100_000, { ...alone, unit: 'bytes' }),
    start: inPage('Starting with 10,000 tasks, from a snapshot and a full log', 'start', 10_000),
    largeStart: inPage('The same with 100,000', 'start', 100_000, alone),
    fold: inPage('Folding the log of 10,000 tasks, when the page is idle', 'fold', 10_000, alone),
    largeFold: inPage('The same with 100,000', 'fold', 100_000, alone),
  },
}

export const targets = [
  target('Saving a tick in Chromium, against Zustand on localStorage', 'savedTick', 0.1, 'savedTick', ['zustand']),
  target('Saving a tick among 100,000 tasks, against 10,000', 'largeSavedTick', 3, 'savedTick'),
  target('Saving 10,000 rows, against Zustand', 'save', 3, 'save', ['zustand']),
  target('Loading 10,000 rows, against Zustand', 'load', 1.5, 'load', ['zustand']),
  target("The entry's length, against Zustand's bare JSON", 'length', 1.1, 'length', ['zustand']),
  target('Saving 100,000 rows, against 10,000', 'largeSave', 10, 'save'),
  target('Loading 100,000 rows, against 10,000', 'largeLoad', 10, 'load'),
]
