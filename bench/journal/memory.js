// The scenarios that measure memory, in megabytes.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { ObservableStore, valueLeaf } from 'leafdux'
import { indexedDbStorage, persist } from 'leafdux/persist'
import { inChromium } from '../saving/in-chromium.js'
import { rowsOf, toggled } from '../updates/data.js'

const heap = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed / 1e6)

function open(storage, initial) {
  const store = new ObservableStore({ leaves: { value: valueLeaf(initial) } })
  return { value: store.actions.value, ...persist(store, { storage, key: 'app', leaves: { value: true } }) }
}

export function stateSize(size) {
  const before = heap()
  const rows = rowsOf(size)
  const grown = heap() - before
  assert.equal(rows.length, size)
  return grown
}

export async function textGrowth(size) {
  const items = new Map()
  const storage = { getItem: (key) => items.get(key), setItem: (key, text) => items.set(key, text), removeItem() {} }
  const { value, flush } = open(storage, rowsOf(size))
  const edit = (index) => value.update((rows) => rows.with(index, toggled(rows[index])))
  edit(0)
  await flush()
  const before = heap()
  for (let index = 1; index <= 900; index++) {
    edit(index)
    if (index % 30 === 0) await flush()
  }
  const grown = heap() - before
  assert.equal(open(storage, []).value.state.filter((row) => row.done).length, 901)
  await flush()
  return Math.max(grown, 0)
}

export const databaseGrowth = inChromium('leafdux-array', 'growth')

/** The tab that writes always folds the log first. This takes fake timers, and so the database is a fake too. */
export async function lostFolds(times) {
  const require = createRequire(resolve('package.json'))
  require('fake-indexeddb/auto')
  const clock = require('@sinonjs/fake-timers').install({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
  const idle = async () => {
    for (let turn = 0; turn < 50; turn++) await new Promise(setImmediate)
  }
  const [writer, reader] = [open(indexedDbStorage(), {}), open(indexedDbStorage(), {})]
  await Promise.all([writer.ready, reader.ready])
  for (let time = 0; time < times; time++) {
    writer.value.set({ text: String(time).repeat(100_000).slice(0, 100_000) })
    await writer.flush()
    for (const milliseconds of [500, 500, 60_000]) {
      clock.tick(milliseconds)
      await idle()
    }
  }
  clock.uninstall()
  const held = heap()
  assert.equal(reader.value.state.text, writer.value.state.text)
  return held
}
