import { row, target } from '../row.js'

export const names = {
  tinybase: 'TinyBase',
  tanstack: 'TanStack DB',
  plain: '`filter` and `sort`',
  'array-scan': 'array, getters',
  'map-scan': 'Map, getters',
  'array-query': 'array, queries',
}

const PEERS = ['tinybase', 'tanstack', 'mobx', 'toolkit']
const edit = row('queries', 'checkedWork', 'µs', { contenders: ['leafdux', ...PEERS] })
const bytes = row('queries', 'counted', 'B')
const steps = { contenders: ['leafdux', 'array-scan', 'map-scan', 'array-query'] }
const withToolkit = { contenders: ['leafdux', 'toolkit'] }
const alone = { contenders: ['leafdux'] }

export const tables = {
  queries: {
    tick: edit('A tick among 10,000 tasks', 'tick', 10_000),
    move: edit('A move to another lane', 'move', 10_000),
    largeTick: edit('A tick among 100,000 tasks', 'tick', 100_000, alone),
    largeMove: edit('A move among 100,000 tasks', 'move', 100_000, alone),
    filter: edit('A new filter text for 10,000 tasks', 'filter', 10_000, { contenders: ['leafdux', 'plain'] }),
    queryBytes: bytes('Memory of a query, for each matching row', 'bytesForEachRow', 100_000, alone),
  },
  entities: {
    entities1000: edit('A tick among 1,000 entities in a plain object', 'entityTick', 1000, withToolkit),
    entities10000: edit('The same among 10,000', 'entityTick', 10_000, withToolkit),
    entitiesInMap: edit('The same among 10,000 in an Immutable Map', 'entityMapTick', 10_000, alone),
  },
  collections: Object.fromEntries(
    [100, 1000, 10_000, 100_000].map((size) => [
      `steps${size}`,
      edit(`A tick among ${size.toLocaleString('en')} tasks`, 'tick', size, steps),
    ]),
  ),
}

export const targets = [
  target('A tick, against the fastest of TinyBase, TanStack DB, MobX and Redux Toolkit', 'tick', 0.5, 'tick', PEERS),
  target('A move, against the same', 'move', 0.1, 'move', PEERS),
  target('A tick among 100,000 tasks, against 10,000', 'largeTick', 3, 'tick'),
  target('A move among 100,000 tasks, against 10,000', 'largeMove', 10, 'move'),
  target('A new filter text, against `filter` and `sort`', 'filter', 2, 'filter', ['plain']),
  target("A tick among 10,000 entities, against Toolkit's adapter", 'entities10000', 0.33, 'entities10000', [
    'toolkit',
  ]),
  target('The same among 1,000', 'entities1000', 1, 'entities1000', ['toolkit']),
  target('Entities in an Immutable Map, against a leaf written by hand', 'entitiesInMap', 1.2, 'tick'),
]
