import { expect } from 'chai'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { current } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { expectMistake } from '../../support/errors.js'
import { seeded } from '../../support/properties.js'
import { record } from '../../support/stores.js'
import { containers, openRows, sorted } from './containers.js'

const a = { id: 'a', n: 1, tags: ['x'], meta: { at: new Date(1), by: 'Ann' } }
const b = { id: 'b', n: 2 }

for (const [name, containerOf] of Object.entries(containers)) {
  describe(`entities in ${name}`, () => {
    const open = () =>
      openRows(
        containerOf([
          ['a', a],
          ['b', b],
        ]),
      )

    it('are read one by one, all together and by path', () => {
      const { store, rows } = open()
      expect([rows.get('a'), rows.get('z'), store.get(['rows', 'b'])]).to.have.ordered.members([a, undefined, b])
      expect(rows.all).to.have.members([a, b]).and.equal(rows.all)
    })

    it('are added only where their ids are new', () => {
      const { rows } = open()
      rows.add({ id: 'c', n: 3 })
      rows.add([
        { id: 'a', n: 9 },
        { id: 'd', n: 4 },
        { id: 'd', n: 9 },
      ])
      expect(sorted(rows).map(({ n }) => n)).to.deep.equal([1, 2, 3, 4])
    })

    it('are merged by upsert and update, which makes no row', () => {
      const { rows } = open()
      rows.upsert([
        { id: 'a', n: 5 },
        { id: 'c', n: 3 },
        { id: 'c', m: 1 },
      ])
      rows.update('b', { id: 'b', m: 2 })
      rows.update('z', { n: 1 })
      expect(sorted(rows)).to.deep.equal([
        { ...a, n: 5 },
        { ...b, m: 2 },
        { id: 'c', n: 3, m: 1 },
      ])
    })

    it('are removed, and replaced all together, in the same kind of container', () => {
      const { rows } = open()
      rows.remove('a')
      expect(rows.all).to.deep.equal([b])
      rows.setAll([{ id: 'c' }, { id: 'b', m: 1 }])
      expect(sorted(rows)).to.deep.equal([{ id: 'b', m: 1 }, { id: 'c' }])
      if (name !== 'an Immutable Map') expect(rows.all.map(({ id }) => id)).to.deep.equal(['c', 'b'])
      rows.remove(['b', 'c', 'z'])
      expect(rows.all).to.deep.equal([])
      expect(rows.state.constructor).to.equal(containerOf().constructor)
    })

    it('keep their identity, and that of their container, when nothing is new', () => {
      const { rows } = open()
      const { state } = rows
      const again = [{ meta: { by: 'Ann', at: new Date(1) }, tags: ['x'], n: 1, id: 'a' }, { ...b }]
      rows.add(again)
      rows.upsert(again)
      rows.update('a', again[0]!)
      rows.setAll(again)
      rows.remove('z')
      rows.command((row) => [row('a').tags[0], row('b').n, row('z')])
      expect(rows.state).to.equal(state)
      rows.upsert({ ...again[0], n: 2 })
      expect(rows.get('a').tags).to.equal(a.tags)
      rows.setAll([{ ...b }])
      expect(rows.get('b')).to.equal(b)
    })

    it('refuse a row with no id, a changed id and bad arguments, and change nothing', () => {
      const { rows } = open()
      const { state } = rows
      for (const action of ['add', 'upsert', 'setAll']) {
        for (const bad of [{}, { id: null }, { id: NaN }, { id: {} }, null, 'a']) {
          expectMistake(() => rows[action]([{ id: 'c' }, bad]), 'bad-row', `rows.${action}`)
        }
      }
      for (const id of ['c', undefined]) expectMistake(() => rows.update('a', { id }), 'changed-id', 'rows.update')
      expectMistake(() => rows.update(undefined as any, {}), 'bad-row', 'rows.update')
      expectMistake(() => rows.update('a', 'done' as any), 'bad-argument', 'rows.update')
      expectMistake(() => rows.remove(['a', b as any]), 'bad-row', 'rows.remove')
      expect(rows.state).to.equal(state)
    })

    it("take the names of an object's members as ids like any other, among few rows and among many", () => {
      const ids = [
        'constructor',
        '__proto__',
        'toString',
        'hasOwnProperty',
        'size',
        'length',
        'get',
        'then',
        '__ownerID',
      ]
      for (const others of [0, 1100]) {
        const { store, rows } = openRows(containerOf())
        rows.add(Array.from({ length: others }, (_, id) => ({ id })))
        for (const id of ids) {
          const heard = record(store, ['rows', id])
          expect(rows.get(id)).to.equal(undefined)
          rows.update(id, { n: 9 })
          rows.add({ id, n: 0 })
          rows.count(id)
          rows.upsert({ id, m: 1 })
          expect(heard.map(([row]) => row.n)).to.deep.equal([0, 1, 1])
        }
        rows.setAll(rows.all.map((row) => ({ ...row, n: 5 })))
        expect(ids.map((id) => rows.get(id))).to.deep.equal(ids.map((id) => ({ id, n: 5, m: 1 })))
        rows.remove(ids)
        expect(rows.all).to.have.length(others)
      }
    })

    it('take a number and its digits for one id, as they come back from JSON', () => {
      const { store, rows } = openRows(containerOf())
      store.load({ rows: { 1: { id: 1, n: 1 } } })
      rows.upsert({ id: 1, n: 2 })
      rows.add({ id: 2, n: 0 })
      rows.count('2')
      expect([rows.get(1).n, rows.get('2').n, rows.all.length]).to.deep.equal([2, 1, 2])
    })

    it('take their ids from the option', () => {
      const { rows } = openRows(containerOf(), { id: (row) => row.isbn })
      rows.upsert([
        { isbn: '1', id: 'x' },
        { isbn: '1', id: 'y' },
      ])
      expect(rows.get('1').id).to.equal('y')
      expectMistake(() => rows.update('1', { isbn: '2' }), 'changed-id')
    })

    it('keep their class, whether that is a Record, a plain class or one with private fields', () => {
      const Task = Immutable.Record({ id: '', n: 0, m: 0 })
      class Note {
        id = 'note'
        n = 0
      }
      class Secret {
        id = 'secret'
        #n
        constructor(n) {
          this.#n = n
        }
        get n() {
          return this.#n
        }
      }
      const { rows } = openRows(containerOf())
      rows.add([Task({ id: 'task' }), new Note(), new Secret(0)])
      rows.upsert([Task({ id: 'task', n: 1 }), { id: 'note', n: 1 }, new Secret(1)])
      rows.update('task', { m: 2 })
      expect(sorted(rows).map((row) => [row.constructor, row.n])).to.deep.equal([
        [Note, 1],
        [Secret, 1],
        [Task, 1],
      ])
      expect(rows.get('task').m).to.equal(2)
    })

    it('make a computed method run again only for the row that it read', () => {
      const { store, rows, runs } = open()
      for (const id of ['a', 'b', 'c'])
        store.observe(
          () => rows.boxed(id),
          () => {},
        )
      runs.length = 0
      rows.count('a')
      rows.add({ id: 'c' })
      expect(runs).to.deep.equal(['a', 'c'])
    })

    describe('as drafts from row()', () => {
      it('are written at any depth, and show in reads at once', () => {
        const { rows } = open()
        rows.command((row, draft) => {
          row('a').tags.push('y')
          row('a').meta.at.setTime(2)
          expect([rows.get('a').tags, rows.boxed('a')[0].tags]).to.deep.equal([
            ['x', 'y'],
            ['x', 'y'],
          ])
          const snapshots = [rows.get('a'), sorted(rows)[0], current(draft).a ?? current(draft).get('a')]
          row('a').n++
          expect(snapshots.map(({ n }) => n)).to.deep.equal([1, 1, 1])
        })
        expect(rows.get('a')).to.deep.equal({ id: 'a', n: 2, tags: ['x', 'y'], meta: { at: new Date(2), by: 'Ann' } })
        expect([a.n, a.meta.at.getTime(), rows.get('b')]).to.have.ordered.members([1, 1, b])
      })

      it('stay live through other actions, and never write to a row that was just added', () => {
        const { rows } = open()
        const added = Object.freeze({ id: 'c', n: 0 })
        rows.command((row) => {
          const draft = row('b')
          rows.update('b', { m: 1 })
          rows.add(added)
          draft.n = 7
          row('c').n++
          row('c').n++
          rows.add({ ...row('a'), id: 'd' })
          rows.remove('a')
        })
        expect(sorted(rows)).to.deep.equal([
          { id: 'b', n: 7, m: 1 },
          { id: 'c', n: 2 },
          { ...a, id: 'd' },
        ])
      })

      it('end with their command, and with a setAll', () => {
        const { rows } = open()
        let kept
        rows.command((row) => (kept = row('a')))
        expectMistake(() => kept.n++, 'stale-draft')
        expectMistake(() => rows.command((row) => ((kept = row('a')), rows.setAll([b]), kept.n++)), 'stale-draft')
      })
    })

    it('equal a Map that is edited by hand, also where there are enough to be copied key by key', () => {
      const id = fc.nat(8).map((index) => (index % 2 ? `r${index}` : index))
      const action = fc.tuple(fc.constantFrom('add', 'upsert', 'update', 'remove', 'count'), id, fc.nat(2))
      const script = fc.array(fc.array(action, { maxLength: 3 }), { maxLength: 12 })
      const property = fc.property(fc.constantFrom(0, 70, 1100), script, (size, commands) => {
        const model = new Map<any, any>(Array.from({ length: size }, (_, at) => [`r${at}`, { id: `r${at}`, n: 0 }]))
        const { rows } = openRows(containerOf([...model]))
        for (const actions of commands) {
          rows.command(() => {
            for (const [type, key, n] of actions) {
              rows[type](type === 'add' || type === 'upsert' ? { id: key, n } : key, { n })
              const old = model.get(key)
              if (type === 'remove') model.delete(key)
              else if (old ? type !== 'add' : type === 'add' || type === 'upsert')
                model.set(key, { id: key, n: type === 'count' ? old.n + 1 : n })
            }
          })
        }
        const expected = containerOf([...model])
        if (name === 'an Immutable Map') expect(sorted(rows)).to.deep.equal(sorted({ all: [...model.values()] }))
        else expect(rows.all).to.deep.equal(expected.values ? [...expected.values()] : Object.values(expected))
      })
      fc.assert(property, seeded(5, 25))
    })
  })
}

describe('entityLeaf', () => {
  it('refuses an unknown option, another container, and a first row at another key than its id', () => {
    const make = entityLeaf as any
    expectMistake(() => make({ selectId: String }), 'bad-option', 'entityLeaf: selectId')
    expectMistake(() => make({ id: 'isbn' }), 'bad-option', 'entityLeaf: id')
    for (const initial of [[], new Set(), Immutable.List(), { b: a }]) {
      expectMistake(() => make({ initial }), 'bad-option', 'entityLeaf: initial')
    }
  })
})
