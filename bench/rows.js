// What is measured, and what it is held against.

const STORES = ['leafdux', 'redux', 'toolkit', 'zustand', 'mobx']
const SAVERS = ['leafdux', 'zustand', 'redux-persist']

export const names = {
  leafdux: 'leafdux',
  redux: 'Redux',
  toolkit: 'Redux Toolkit',
  zustand: 'Zustand',
  mobx: 'MobX',
  'redux-persist': 'redux-persist',
}

const row = (folder, method, unit, defaults) => (title, scenario, size, more) => ({
  folder,
  method,
  unit,
  title,
  scenario,
  size,
  ...defaults,
  ...more,
})
const update = row('updates', 'update', 'µs', { contenders: STORES })
const component = row('react', 'update', 'µs', { contenders: ['leafdux', 'toolkit', 'zustand'] })
const development = row('updates', 'update', 'µs', { contenders: ['leafdux'], environment: 'development' })
const observing = (method, unit) =>
  row('updates', method, unit, { contenders: ['leafdux', 'redux', 'zustand', 'mobx'] })
const counted = row('saving', 'counted', '', { contenders: SAVERS })
const timed = row('saving', 'work', 'µs', { contenders: SAVERS })
const withMobx = { contenders: ['leafdux', 'mobx'] }

/** The rows of each table, by id. */
export const tables = {
  updates: {
    counter: update('A counter, by `@ActionReducer`', 'counter', 1),
    command: update('A counter, by `@ActionCommand`', 'counterByCommand', 1, { contenders: ['leafdux'] }),
    leaves: update('One of 100 leaves', 'leaves', 100),
    array: update('One of 10,000 rows in an array', 'arrayRows', 10_000),
    object: update('One of 10,000 rows in a plain object', 'objectRows', 10_000),
    map: update('One of 10,000 rows in a Map', 'mapRows', 10_000, withMobx),
    largeMap: update('One of 100,000 rows in a Map', 'mapRows', 100_000, withMobx),
    thunk: update('An awaited thunk that sets one value', 'thunk', 1, { contenders: ['leafdux', 'toolkit'] }),
    react: component('One of 10,000 sibling components', 'siblings', 10_000),
    sections: component('One of 10,000 components in 100 sections', 'sections', 10_000),
  },
  observers: {
    adding: observing('addAndStop', 'µs')('Adding and stopping 10,000', 'observing', 10_000),
    bytes: observing('bytesHeld', 'B')('Memory for each', 'observing', 10_000),
  },
  development: {
    devArray: development('One of 10,000 rows in an array', 'arrayRows', 10_000, {
      contenders: ['leafdux', 'toolkit', 'mobx'],
    }),
    devLargeArray: development('One of 100,000 rows in an array', 'arrayRows', 100_000, {
      contenders: ['leafdux', 'toolkit', 'mobx'],
    }),
    devMap: development('One of 10,000 rows in a Map', 'mapRows', 10_000, withMobx),
    devLargeMap: development('One of 100,000 rows in a Map', 'mapRows', 100_000, withMobx),
  },
  saving: {
    writes: counted('Writes for 1,000 actions in one tick', 'writes', 1000),
    encodings: counted('Encodings of an unchanged leaf in 10 saves', 'encodings', 10),
    save: timed('Saving 10,000 rows', 'save', 10_000),
    largeSave: timed('Saving 100,000 rows', 'save', 100_000),
    load: timed('Loading 10,000 rows', 'load', 10_000),
    largeLoad: timed('Loading 100,000 rows', 'load', 100_000),
  },
}

const target = (title, ours, most, against, peers = ['leafdux']) => ({ title, ours, most, against, peers })

/** Our figure in row `ours` should be at most `most` times the lowest of the peers' in row `against`. */
export const targets = [
  target('Counter by reducer, against Redux', 'counter', 1, 'counter', ['redux']),
  target('Counter by command, against Redux Toolkit', 'command', 0.8, 'counter', ['toolkit']),
  target('100 leaves, against MobX', 'leaves', 1, 'leaves', ['mobx']),
  target('Array rows, against the fastest of Redux, Redux Toolkit and Zustand', 'array', 0.2, 'array', [
    'redux',
    'toolkit',
    'zustand',
  ]),
  target('Map rows, against MobX', 'map', 1, 'map', ['mobx']),
  target('100,000 Map rows, against 10,000', 'largeMap', 3, 'map'),
  target('Thunk, against `createAsyncThunk`', 'thunk', 0.5, 'thunk', ['toolkit']),
  target('React siblings, against the faster of react-redux and Zustand', 'react', 0.5, 'react', [
    'toolkit',
    'zustand',
  ]),
  target('React sections, against the same', 'sections', 0.5, 'sections', ['toolkit', 'zustand']),
  target('Memory for an observer, against a MobX reaction', 'bytes', 1, 'bytes', ['mobx']),
  target('Development, 100,000 array rows against 10,000', 'devLargeArray', 10, 'devArray'),
  target('Development, 100,000 Map rows against 10,000', 'devLargeMap', 10, 'devMap'),
  target('Saving 100,000 rows, against 10,000', 'largeSave', 10, 'save'),
  target('Loading 100,000 rows, against 10,000', 'largeLoad', 10, 'load'),
]
