import { row, target } from '../row.js'

export const names = { leafdux: 'leafdux', redux: 'Redux', toolkit: 'Redux Toolkit', zustand: 'Zustand', mobx: 'MobX' }

const STORES = Object.keys(names)
const update = row('updates', 'update', 'µs', { contenders: STORES })
const component = row('react', 'update', 'µs', { contenders: ['leafdux', 'toolkit', 'zustand'] })
const development = row('updates', 'update', 'µs', { contenders: ['leafdux'], environment: 'development' })
const observing = (method, unit) =>
  row('updates', method, unit, { contenders: ['leafdux', 'redux', 'zustand', 'mobx'] })
const command = row('updates', 'update', 'µs', { contenders: ['leafdux', 'toolkit'] })
const alone = { contenders: ['leafdux'] }
const withMobx = { contenders: ['leafdux', 'mobx'] }

export const tables = {
  updates: {
    counter: update('A counter, by `@ActionReducer`', 'counter', 1),
    command: update('A counter, by `@ActionCommand`', 'counterByCommand', 1, alone),
    leaves: update('One of 100 leaves', 'leaves', 100),
    array: update('One of 10,000 rows in an array', 'arrayRows', 10_000),
    object: update('One of 10,000 rows in a plain object', 'objectRows', 10_000),
    map: update('One of 10,000 rows in a Map', 'mapRows', 10_000, withMobx),
    largeMap: update('One of 100,000 rows in a Map', 'mapRows', 100_000, withMobx),
    thunk: update('An awaited thunk that sets one value', 'thunk', 1, { contenders: ['leafdux', 'toolkit'] }),
    react: component('One of 10,000 sibling components', 'siblings', 10_000),
    sections: component('One of 10,000 components in 100 sections', 'sections', 10_000),
  },
  commands: {
    moveRow: command('Moving the first of 10,000 rows to the end', 'moveRow', 10_000),
    findRow: command('`find` for the last of 10,000 rows', 'findRow', 10_000),
    filterRows: command('`filter` over 10,000 rows', 'filterRows', 10_000),
    fieldByCommand: update('Replacing a field that holds a 10,000-row Immutable Map', 'fieldByCommand', 10_000, alone),
    fieldByReducer: update('The same, by reducer', 'fieldByReducer', 10_000, alone),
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
}

export const targets = [
  target('Counter by reducer, against Redux', 'counter', 1, 'counter', ['redux']),
  target('Counter by command, against Redux Toolkit', 'command', 0.8, 'counter', ['toolkit']),
  target('100 leaves, against MobX', 'leaves', 1, 'leaves', ['mobx']),
  target('Array rows, against the fastest of Redux, Redux Toolkit and Zustand', 'array', 0.2, 'array', [
    'redux',
    'toolkit',
    'zustand',
  ]),
  target('Moving a row, against Redux Toolkit', 'moveRow', 0.01, 'moveRow', ['toolkit']),
  target('`find`, against Redux Toolkit', 'findRow', 1, 'findRow', ['toolkit']),
  target('`filter`, against Redux Toolkit', 'filterRows', 1, 'filterRows', ['toolkit']),
  target('Replacing an Immutable field by command, against by reducer', 'fieldByCommand', 1.5, 'fieldByReducer'),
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
]
