import { expect } from 'chai'
import { ObservableStore, valueLeaf } from 'leafdux'
import { attach, entryOf, MemoryStorage, recordOf, SlowStorage } from '../addons/persist/fixtures.js'
import { collectConsole, development, rejectionOf } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { storeOf } from '../support/stores.js'
import { createApp, withTabs } from './app.js'

async function expectWarning(pattern: RegExp | undefined, work) {
  const warnings = (await collectConsole('warn', work)).map(([text]) => text)
  expect(warnings).to.have.length(development && pattern ? 1 : 0)
  if (development && pattern) expect(warnings[0]).to.match(pattern)
}

describe('a replay', () => {
  const impure = {
    'an id': () => ({ id: crypto.randomUUID(), text: '' }),
    'a timestamp': ((time) => () => ({ id: 1, at: new Date(time++), text: '' }))(0),
  }
  for (const [name, makeRow] of Object.entries(impure)) {
    it(`keeps ${name} that an action made, with what was typed into its row, and warns once`, () =>
      expectWarning(/issue\.edit gave another result/, async () => {
        const { issue, attempt } = createApp()
        const changes = [attempt(issue.like), attempt(issue.like)]
        issue.edit((draft) => draft.rows.push(makeRow()))
        const { id } = issue.state.rows[0]
        issue.edit((draft) => (draft.rows.find((row) => row.id === id).text = 'typed'))
        const { rows } = issue.state
        for (const change of changes) await change.refuse()
        expect([issue.state.likes, issue.state.rows === rows]).to.deep.equal([0, true])
      }))
  }

  it('does not take an action for impure because it makes a function or an instance with hidden state', () =>
    expectWarning(undefined, async () => {
      class Amount {
        #value: number
        constructor(value: number) {
          this.#value = value
        }
        get value() {
          return this.#value
        }
      }
      const { issue, attempt } = createApp()
      const change = attempt(issue.like)
      issue.edit((draft) => draft.rows.push(new Amount(draft.likes), () => {}))
      await change.refuse()
      expect(issue.state.rows[0].value).to.equal(0)
    }))

  const rowOf = (draft) => ({ id: ++draft.last })
  const misdirected = {
    'ids from a counter, in a list': [
      (draft) => draft.rows.push(rowOf(draft)),
      (draft) => draft.rows.push(rowOf(draft)),
    ],
    'ids from a counter, by key': [
      (draft) => (draft.lines[++draft.last] = {}),
      (draft) => (draft.lines[++draft.last] = {}),
    ],
    'an index': [(draft) => draft.rows.unshift({ id: 'new' }), (draft) => (draft.rows[1].done = true)],
    'an index, among rows with no ids': [(draft) => draft.comments.unshift({}), (draft) => draft.comments.splice(1, 1)],
  }
  for (const [name, [refused, later]] of Object.entries(misdirected)) {
    it(`warns where ${name} make an action land on another row`, () =>
      expectWarning(/issue\.edit created or changed another row/, async () => {
        const { issue, attempt } = createApp()
        issue.received({ rows: [{ id: 'a' }, { id: 'b' }], comments: [{ text: 'a' }, { text: 'b' }] })
        const change = attempt(() => issue.edit(refused!))
        issue.edit(later!)
        await change.refuse()
        expect(issue.state.rows.map(({ id }) => id)).to.not.include('new')
      }))
  }

  const writers = {
    'inserts and then writes to': (draft, line) => {
      draft.lines.tea ??= line
      draft.lines.tea.sizes.small++
    },
    'writes to and then inserts': (draft, line) => {
      line.sizes.small++
      draft.lines.tea = line
    },
  }
  for (const [name, add] of Object.entries(writers)) {
    it(`counts once where an action ${name} its argument`, () =>
      expectWarning(undefined, async () => {
        const { issue, attempt, errors } = createApp()
        const changes = [attempt(issue.like), attempt(issue.like)]
        issue.edit(add, { sizes: { small: 0 } })
        for (const change of changes) await change.refuse()
        expect([issue.state.lines, errors]).to.deep.equal([{ tea: { sizes: { small: 1 } } }, []])
      }))
  }

  it('gives an action a large argument again that it took from the state', async () => {
    const { issue, attempt } = createApp()
    const changes = [attempt(issue.like), attempt(issue.like)]
    const rows = Array.from({ length: 1000 }, (_, id) => ({ id }))
    issue.edit((draft, given) => (draft.rows = given), rows)
    issue.edit((draft) => draft.rows.pop())
    for (const change of changes) await change.refuse()
    expect([issue.state.likes, issue.state.rows]).to.deep.equal([0, rows.slice(0, -1)])
  })

  it('keeps what an action moved to a leaf that is not saved, when saved state arrives late', async () => {
    const { store, issue, archive } = createApp()
    const storage = new SlowStorage(entryOf({ issue: recordOf({ ...issue.state, rows: ['saved'] }) }))
    attach(store, storage, { issue: true })
    issue.archiveRows()
    archive.add(['later'])
    await storage.drain()
    expect([issue.state.rows, archive.state]).to.deep.equal([[], ['saved', 'later']])
  })

  describe('in a race of tabs', () => {
    const { openTab, settle } = withTabs()

    it('keeps what an action moved to a leaf that is not saved', async () => {
      const [a, b] = [openTab(), openTab()]
      a.issue.edit((draft) => draft.rows.push('first'))
      await settle()
      a.issue.archiveRows()
      await a.saved.flush()
      b.issue.edit((draft) => draft.rows.push('second'))
      await settle()
      expect([b.issue.state.rows, a.archive.state]).to.deep.equal([[], ['first', 'second']])
    })

    it("counts 10,001 unsaved increments beside another tab's 50", async () => {
      const [a, b] = [openTab(), openTab()]
      for (let count = 0; count < 10_001; count++) a.issue.like()
      for (let count = 0; count < 50; count++) b.issue.like()
      await settle()
      expect([a.issue.state.likes, b.issue.state.likes]).to.deep.equal([10_051, 10_051])
    })

    it('merges the oldest actions once there are more than it keeps', async () => {
      const [a, b] = [openTab(), openTab()]
      a.issue.edit((draft) => draft.rows.push('mine'))
      for (let count = 0; count < 50_001; count++) a.token.set(String(count))
      b.issue.edit((draft) => draft.rows.push('theirs'))
      await settle()
      expect([b.issue.state.rows, b.token.state]).to.deep.equal([['theirs', 'mine'], '50000'])
    })
  })
})

describe('leaves that one commit changed', () => {
  const causes = {
    'newer-version': { text: entryOf({ archive: recordOf([], 1) }), row: 'row' },
    'not-saved': { text: null, row: { onClick() {} } },
  }
  for (const [code, { text, row }] of Object.entries(causes)) {
    it(`wait for one that is ${code}, with an error that names them, while other leaves are saved`, async () => {
      const { store, issue, token } = createApp()
      const storage = new MemoryStorage(text)
      const { saved, errors } = attach(store, storage, { issue: true, archive: true, token: true })
      issue.edit((draft) => draft.rows.push('row'))
      await saved.flush()
      issue.edit((draft) => (draft.rows[0] = row))
      issue.archiveRows()
      token.set('saved')
      const error = await rejectionOf(saved.flush())
      expect([error.code, error === errors.at(-1)]).to.deep.equal([code, true])
      expect(error.message).to.include('app: archive').and.include('wait for it: issue.')
      expect([storage.stateOf('issue').rows, storage.stateOf('token')]).to.deep.equal([['row'], 'saved'])

      store.reset()
      await saved.stop().catch(() => {})
      expect(storage.stateOf('issue').rows).to.deep.equal([])
    })
  }

  it('are saved together once that one can be', async () => {
    const { store, issue, archive } = createApp()
    const storage = new MemoryStorage()
    const { saved } = attach(store, storage, { issue: true, archive: true })
    issue.edit(() => (issue.like(), archive.add([() => {}])))
    await rejectionOf(saved.flush())
    store.load({ archive: ['mended'] })
    await saved.stop()
    expect([storage.stateOf('issue').likes, storage.stateOf('archive')]).to.deep.equal([1, ['mended']])
  })
})

describe("the journal's memory", () => {
  const rows = () => Array.from({ length: 2000 }, (_, id) => ({ id, n: 0 }))
  const byKey = () => rows().map((row) => [`row ${row.id}`, row] as const)
  const edits = {
    'edits of an array': [rows, (leaf, n) => leaf.command((draft) => draft.rows[n].n++)],
    'moves in an array': [rows, (leaf) => leaf.command((draft) => draft.rows.push(draft.rows.shift()))],
    'edits of an object': [
      () => Object.fromEntries(byKey()),
      (leaf, n) => leaf.command((draft) => draft.rows[`row ${n}`].n++),
    ],
    'deletions from a Map': [
      () => new Map(byKey()),
      (leaf, n) => leaf.command((draft) => draft.rows.delete(`row ${n}`)),
    ],
    'additions to a Set': [() => new Set(rows()), (leaf, n) => leaf.command((draft) => draft.rows.add(n))],
    'whole states that are passed in': [
      rows,
      (leaf, n) => leaf.set({ ...leaf.state, rows: leaf.state.rows.with(n, {}) }),
    ],
    'edits beside a small field': [
      rows,
      (leaf, n) => (leaf.command((draft) => draft.rows[n].n++), leaf.command((draft) => draft.n++)),
    ],
  } as const
  const unreadable = { getItem: () => expect.fail('out of order'), setItem() {}, removeItem() {} }

  for (const [name, [makeRows, edit]] of Object.entries(edits)) {
    it(`holds no copy of a large container for each of 20 ${name}`, async () => {
      const { store, leaf } = storeOf({ n: 0, rows: makeRows() })
      const { saved } = attach(store, unreadable, { leaf: true })
      const copies = Array.from({ length: 20 }, (_, n) => (edit(leaf, n), new WeakRef(leaf.state.rows)))
      await collectGarbage()
      expect(copies.filter((copy) => copy.deref()).length).to.be.at.most(2)
      void saved.stop()
    })
  }

  it("does not hold each state that a valueLeaf's update made", async () => {
    const store = new ObservableStore({ leaves: { list: valueLeaf(rows()) } })
    const { saved } = attach(store, unreadable, { list: true })
    const copies = Array.from({ length: 20 }, (_, n) => {
      store.actions.list.update((list) => list.with(n, { id: n, n }))
      return new WeakRef(store.getState().list)
    })
    await collectGarbage()
    expect(copies.filter((copy) => copy.deref()).length).to.be.at.most(2)
    void saved.stop()
  })
})
