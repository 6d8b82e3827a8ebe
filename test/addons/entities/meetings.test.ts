import { expect } from 'chai'
import * as Immutable from 'immutable'
import { optimistic } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { deferred } from '../../support/time.js'
import { containers, openRows, sorted } from './containers.js'

const first = [
  { id: '__proto__', n: 1 },
  { id: 2, n: 2 },
  { id: 'other', n: 0 },
]

/** Each action, and what it makes of the first two rows. */
const actions: Record<string, [(rows) => void, string]> = {
  add: [(rows) => rows.add({ id: 'constructor', n: 3 }), '2:2 __proto__:1 constructor:3'],
  upsert: [
    (rows) =>
      rows.upsert([
        { id: 2, n: 5 },
        { id: 'c', n: 3 },
      ]),
    '2:5 __proto__:1 c:3',
  ],
  update: [(rows) => rows.update('__proto__', { n: 5 }), '2:2 __proto__:5'],
  remove: [(rows) => rows.remove('__proto__'), '2:2'],
  setAll: [(rows) => rows.setAll([{ id: 'c', n: 3 }, rows.get('other')]), 'c:3'],
  'a command on a row': [(rows) => rows.count(2), '2:3 __proto__:1'],
}
const BEFORE = '2:2 __proto__:1'

const shown = (rows) =>
  sorted(rows)
    .map(({ id, n }) => `${id}:${n}`)
    .join(' ')

for (const [name, containerOf] of Object.entries(containers)) {
  const open = () => openRows(containerOf(first.map((row) => [row.id, row])))

  function browser() {
    const items = new Map()
    const storage = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, text) => void items.set(key, text),
      removeItem: (key) => void items.delete(key),
    }
    return () => {
      const tab = open()
      const codec = createCodec({ immutable: Immutable })
      const saved = persist(tab.store, {
        key: 'app',
        storage,
        codec,
        leaves: { rows: true },
        onError: expect.fail as never,
      })
      return { ...tab, saved }
    }
  }

  for (const [action, [act, result]] of Object.entries(actions)) {
    describe(`${action}, on entities in ${name},`, () => {
      it('is undone and redone beside an external change', () => {
        const { store, rows } = open()
        const history = createHistory(store, { leaves: ['rows'] })
        act(rows)
        rows.received({ id: 'other', n: 7 })
        history.undo()
        expect(shown(rows)).to.equal(`${BEFORE} other:7`)
        history.redo()
        expect(shown(rows)).to.equal(`${result} other:7`)
      })

      it('is rolled back beneath a later action, and replayed over an earlier one', async () => {
        for (const isRefused of [true, false]) {
          const { store, rows } = open()
          const reply = deferred()
          const add = () => rows.add({ id: 'z', n: 0 })
          const settled = optimistic(store, isRefused ? () => act(rows) : add, () => reply.promise)
          isRefused ? add() : act(rows)
          reply.reject(new Error('refused'))
          await settled.catch(() => {})
          expect(shown(rows)).to.equal(isRefused ? `${BEFORE} other:0 z:0` : `${result} other:0`)
        }
      })

      it("is saved beside another tab's edit, and loaded into the same kind of container", async () => {
        const openTab = browser()
        const [one, two] = [openTab(), openTab()]
        act(one.rows)
        two.rows.count('other')
        await one.saved.flush()
        await two.saved.flush()
        const reloaded = openTab()
        for (const { rows } of [two, reloaded]) expect(shown(rows)).to.equal(`${result} other:1`)
        expect(Object.getPrototypeOf(reloaded.rows.state)).to.equal(Object.getPrototypeOf(containerOf()))
        await Promise.all([one, two, reloaded].map(({ saved }) => saved.stop()))
      })
    })
  }
}
