// Saves states that take little memory and would take gigabytes written out, and prints how each went.
import * as immutable from 'immutable'
import { ANY } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { MemoryStorage, openValue } from './fixtures.js'

const far = (index: number) => immutable.List().set(index, 'x')
const cases = [
  [immutable.List(), far(50_000_000)],
  [immutable.List(), far(10_000_000)],
  [{}, { rows: far(50_000_000) }],
  [{}, Array.from({ length: 100 }, () => far(900_000))],
  [[], Object.assign([], { 50_000_000: 'x' })],
]
for (const [initial, state] of cases) {
  for (const leaf of [true, { exclude: [[ANY, 'open']] }]) {
    const { value, saved } = openValue(new MemoryStorage(), initial, leaf, { codec: createCodec({ immutable }) })
    value.set(state)
    console.log(
      await saved.stop().then(
        () => 'saved',
        ({ code }) => code,
      ),
    )
  }
}
