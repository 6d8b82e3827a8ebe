import { expect } from 'chai'
import fc from 'fast-check'
import { createHistory } from 'leafdux/history'
import { commented, createApp } from '../../optimistic/app.js'
import { expectMistake } from '../../support/errors.js'
import { seeded } from '../../support/properties.js'
import { fakeTime } from '../../support/time.js'
import { walk } from './setup.js'

function setUp(options = {}) {
  const app = createApp()
  app.posts.add('a')
  const history = createHistory(app.store, { leaves: ['posts', 'n'], ignore: commented, ...options })
  return { ...app, history, post: () => app.posts.state.find(({ id }) => id === 'a')! }
}

describe('undo among changes that are no step', () => {
  const forms = {
    'a creator': commented,
    'a type': commented.type,
    'a list': ['other', commented],
    'a predicate': ({ type }) => type.startsWith('server/'),
  }
  for (const [form, ignore] of Object.entries(forms)) {
    it(`takes back the edit and leaves the comment, with ${form} to ignore`, () => {
      const { store, posts, history, post } = setUp({ ignore })
      posts.retitle('a', 'Mine')
      store.dispatch(commented({ id: 'a', text: 'Hello' }))
      expect(walk(history.undo, post)).to.deep.equal([{ id: 'a', title: '', likes: 0, comments: ['Hello'] }])
      store.dispatch(commented({ id: 'a', text: 'Again' }))
      expect(walk(history.redo, post)).to.deep.equal([
        { id: 'a', title: 'Mine', likes: 0, comments: ['Hello', 'Again'] },
      ])
    })
  }

  it('leaves an ignored action in the middle of a batch, and the answers to one', () => {
    const { store, posts, n, history, post } = setUp()
    store.batch(() => (posts.like('a'), store.dispatch(commented({ id: 'a', text: 'One' })), posts.like('a')))
    store.observe(() => post().comments.length, n.set)
    store.dispatch(commented({ id: 'a', text: 'Two' }))
    expect(walk(history.undo, () => [post().likes, post().comments.length, n.state])).to.deep.equal([[0, 2, 2]])
  })

  it('keeps its steps at an external load, leaves what that changed, and passes over a step with nothing left', () => {
    const { store, posts, n, history, post } = setUp()
    posts.like('a')
    n.set(1)
    store.load({ n: 5 }, { external: true })
    expect(walk(history.undo, () => [post().likes, n.state])).to.deep.equal([[0, 5]])
    expect(walk(history.redo, () => [post().likes, n.state])).to.deep.equal([[1, 5]])
  })

  it('has nothing to offer once every step has been overwritten', () => {
    const { store, n, history } = setUp()
    const heard: boolean[] = []
    history.subscribe(() => heard.push(history.canUndo))
    n.set(1)
    store.load({ n: 5 }, { external: true })
    expect([heard, history.undo()]).to.deep.equal([[true, false], false])
  })

  it('never brings back a value that was rolled back, by undo or by redo', async () => {
    for (const undos of [0, 1, 2, 3]) {
      const { n, history, attempt } = setUp()
      n.set(1)
      const change = attempt(() => n.set(100))
      n.update((value) => value + 1)
      for (let count = 0; count < undos; count++) history.undo()
      await change.refuse()
      walk(history.undo, () => {})
      expect([n.state, ...walk(history.redo, () => n.state)], `after ${undos} undos`).to.deep.equal([0, 1, 2])
    }
  })

  it('merges nothing, to keep its subscribers told, for a commit to another leaf', () => {
    const { store, posts, history } = setUp()
    let reads = 0
    history.subscribe(() => {})
    posts.like('a')
    store.load(
      { posts: new Proxy([{ ...posts.state[0]!, title: 'Theirs' }], { get: (list, key) => (reads++, list[key]) }) },
      { external: true },
    )
    const before = reads
    store.actions.clock.tick()
    expect([reads - before, history.canUndo]).to.deep.equal([0, true])
  })

  it('goes on recording when an option throws, and reports that', () => {
    const { n, history, errors } = setUp({ ignore: () => JSON.parse(''), group: () => JSON.parse('') })
    n.set(1)
    expect([errors.length, history.canUndo]).to.deep.equal([2, true])
  })

  it('obeys its rules among ignored, external and rolled-back changes', async () => {
    const event = fc.record({
      what: fc.constantFrom(
        'add',
        'remove',
        'retitle',
        'retitle',
        'comment',
        'external',
        'attempt',
        'refuse',
        'undo',
        'undo',
        'redo',
        'roundTrip',
      ),
      pick: fc.nat(),
    })
    const property = fc.asyncProperty(fc.array(event, { maxLength: 30, size: 'max' }), async (events) => {
      const { store, posts, history, attempt, post } = setUp()
      const [comments, outsiders, refused, open]: [string[], string[], string[], any[]] = [[], [], [], []]
      const expectRules = () => {
        const ids = posts.state.map(({ id }) => id)
        expect(post().comments).to.deep.equal(comments)
        expect(ids.filter((id) => id.startsWith('outsider'))).to.deep.equal(outsiders)
        expect(new Set(ids).size).to.equal(ids.length)
        expect(posts.state.filter(({ title }) => refused.includes(title))).to.deep.equal([])
      }
      for (const [index, { what, pick }] of events.entries()) {
        const own = posts.state.filter(({ id }) => !id.startsWith('outsider'))
        const { id } = own[pick % own.length]!
        const name = `${what} ${index}`
        if (what === 'add') posts.add(name)
        else if (what === 'remove' && id !== 'a') posts.remove(id)
        else if (what === 'retitle') posts.retitle(id, name)
        else if (what === 'comment') store.dispatch(commented({ id: 'a', text: (comments[comments.length] = name) }))
        else if (what === 'external') {
          outsiders.push(`outsider ${index}`)
          store.load(
            { posts: [...posts.state, { id: outsiders.at(-1)!, title: '', likes: 0, comments: [] }] },
            { external: true },
          )
        } else if (what === 'attempt') open.push({ name, ...attempt(() => posts.retitle(id, name)) })
        else if (what === 'refuse' && open.length > 0) {
          const [change] = open.splice(pick % open.length, 1)
          refused.push(change.name)
          await change.refuse()
        } else if (what === 'undo' || what === 'redo') history[what]()
        else if (what === 'roundTrip') {
          const before = store.getState()
          walk(history.undo, expectRules).forEach(history.redo)
          expect(store.getState()).to.deep.equal(before)
        }
        expectRules()
      }
      walk(history.undo, expectRules)
      expect(posts.state.filter(({ id }) => !outsiders.includes(id))).to.deep.equal([
        { id: 'a', title: '', likes: 0, comments },
      ])
      walk(history.redo, expectRules)
    })
    await fc.assert(property, seeded(5, 300))
  })
})

describe('steps that belong together', () => {
  let clock
  beforeEach(() => (clock = fakeTime()))
  afterEach(() => clock.uninstall())
  const group = ({ type, payload }) => (type === 'posts.retitle' ? payload[0] : undefined)

  it('are grouped by the key of their first actions, until a second of quiet', () => {
    const { store, posts, stats, n, history, post } = setUp({ group })
    const type = (title, pause) => (clock.tick(pause), posts.retitle('a', title))
    store.observe(() => post().title.length, n.set)
    type('a', 0)
    type('ab', 999)
    stats.count()
    store.dispatch(commented({ id: 'a', text: 'Hello' }))
    type('abc', 999)
    type('abcd', 1000)
    posts.like('a')
    posts.like('a')
    type('abcde', 0)
    expect(walk(history.undo, () => post().title + post().likes)).to.deep.equal([
      'abcd2',
      'abcd1',
      'abcd0',
      'abc0',
      '0',
    ])
  })

  it('are grouped for as long as groupWithin says, but not across another key or an undo', () => {
    const { posts, history } = setUp({ group, groupWithin: 5000 })
    posts.add('b')
    history.clear()
    for (const [id, title] of ['a1', 'a2', 'b1', 'a3']) (clock.tick(4000), posts.retitle(id!, title!))
    history.undo()
    posts.retitle('b', '2')
    expect(walk(history.undo, () => posts.state.map(({ title }) => title).join())).to.deep.equal(['1,2', ',2', ','])
  })

  it('are one step from a hold to its release, however many and however slow', () => {
    const { n, history } = setUp({ limit: 100 })
    n.set(-1)
    const [release, releaseInner] = [history.hold(), history.hold()]
    for (let move = 1; move <= 120; move++) {
      clock.tick(2000)
      n.set(move)
      releaseInner()
    }
    release()
    n.set(500)
    expect(walk(history.undo, () => n.state)).to.deep.equal([120, -1, 0])
  })

  it('need options that make sense', () => {
    const { store, posts } = createApp()
    for (const options of [
      { ignore: 1 },
      { ignore: [undefined] },
      { ignore: posts.like },
      { group: 'a' },
      { groupWithin: -1 },
    ]) {
      expectMistake(
        () => createHistory(store, { leaves: ['n'], ...(options as object) }),
        'bad-option',
        Object.keys(options)[0],
      )
    }
  })
})
