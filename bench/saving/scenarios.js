import assert from 'node:assert/strict'
import { range, rowsOf } from '../updates/data.js'

function memoryStorage() {
  const items = new Map()
  const storage = {
    writes: 0,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => (storage.writes++, (storage.length = text.length), items.set(key, text)),
    removeItem: (key) => items.delete(key),
  }
  return storage
}

/**
 * The scenarios for one contender. `open(storage, rows, onEncodeRows)` resolves, once the saved state is loaded, to a
 * store of `rows` and a `count`: `{ rows(), toggle(index), increment(), flush(), stop() }`.
 */
export const scenariosFor = (open) => ({
  async writes(size) {
    const storage = memoryStorage()
    const store = await open(storage, rowsOf(100))
    await store.flush()
    storage.writes = 0
    range(size).forEach(() => store.increment())
    await store.flush()
    return storage.writes
  },

  async encodings(size) {
    let encodings = 0
    const store = await open(memoryStorage(), rowsOf(100), () => encodings++)
    store.toggle(0)
    await store.flush()
    assert.ok(encodings > 0, 'The encoding of the rows went unnoticed')
    encodings = 0
    for (let save = 0; save < size; save++) {
      store.increment()
      await store.flush()
    }
    return encodings
  },

  /** The entry's length, as a multiple of that of the rows' bare JSON. */
  async length(size) {
    const storage = memoryStorage()
    const store = await open(storage, rowsOf(size))
    store.toggle(0)
    await store.flush()
    return storage.length / JSON.stringify(store.rows()).length
  },

  async save(size) {
    const storage = memoryStorage()
    const store = await open(storage, rowsOf(size))
    return async () => {
      const { writes } = storage
      store.toggle(0)
      await store.flush()
      assert.ok(storage.writes > writes, 'Nothing was saved')
    }
  },

  async load(size) {
    const storage = memoryStorage()
    const first = await open(storage, rowsOf(size))
    first.toggle(0)
    await first.flush()
    await first.stop()
    return async () => {
      const store = await open(storage, [])
      assert.equal(store.rows().length, size)
      await store.stop()
    }
  },
})

/** Wraps a function that encodes, to tell when what it encodes holds the rows. */
export const watched = (stringify, onEncodeRows) => (value) => {
  const text = stringify(value)
  if (text.includes('Title of row0')) onEncodeRows()
  return text
}
