import { expect } from 'chai'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { ActionFactory, Computed, ObservableStore } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { query } from 'leafdux/query'
import { collectConsole, describeInDevelopment, expectMistake } from '../../support/errors.js'
import { collectGarbage } from '../../support/memory.js'
import { seeded } from '../../support/properties.js'
import { storeOf } from '../../support/stores.js'
import { flush } from '../../support/time.js'
import { range } from './collections.js'

type Issue = { id: string; labels: number[] }

const issuesOf = (size: number) => range(size).map((index) => ({ id: `i${index}`, labels: [index % 12] }))

describe('a query with several lists of parameters', () => {
  for (const [name, initial] of Object.entries({ object: {}, Map: new Map(), 'Immutable Map': Immutable.Map() })) {
    it(`asks about one edit among 5,000 rows of an ${name} once for each, and keeps the other results`, async () => {
      const store = new ObservableStore({ leaves: { issues: entityLeaf<Issue>({ initial } as {}) } })
      store.actions.issues.add(issuesOf(5000))
      let calls = 0
      const labelled = query((issue: Issue, label: number) => ++calls && issue.labels.includes(label)).keys()
      const heard: number[] = []
      for (const label of range(12))
        store.observe(
          ({ issues }) => labelled(issues, label),
          () => heard.push(label),
        )
      await collectGarbage()
      calls = 0
      store.actions.issues.update('i0', { labels: [5] })
      expect([calls, heard]).to.deep.equal([12, [0, 5]])
    })
  }

  it('catches up with the edits that it has missed, asking once about each row', () => {
    const seen: number[] = []
    const above = query((rank: number, least: number) => seen.push(rank) && rank >= least).rows()
    above([1, 2, 3], 2)
    for (const rank of [4, 5, 6]) above([rank, 2, 3], 0)
    seen.length = 0
    expect([above([6, 2, 3], 2), seen]).to.deep.equal([[6, 2, 3], [6]])
  })

  it('keeps the counts that a computed getter asks for', async () => {
    let calls = 0
    const count = query((issue: Issue, label: number) => ++calls && issue.labels.includes(label)).count()
    class Issues extends entityLeaf<Issue>() {
      @Computed() get counts() {
        return range(12).map((label) => count(this.state, label))
      }
    }
    const { issues } = new ObservableStore({ leaves: { issues: Issues } }).actions
    issues.add(issuesOf(120))
    issues.counts
    await collectGarbage()
    calls = 0
    issues.remove('i0')
    issues.update('i1', { labels: [] })
    expect([issues.counts.slice(0, 3), calls]).to.deep.equal([[9, 9, 10], 12])
  })

  it('lets go of the results for a thousand texts that were typed', async () => {
    const words = range(1000).map(String)
    const matching = query((word: string, text: string) => word === text).rows()
    const results: WeakRef<object>[] = []
    for (const text of words) {
      results.push(new WeakRef(matching(words, text)))
      if (text.endsWith('9')) await flush()
    }
    await collectGarbage()
    expect(results.filter((result) => result.deref())).to.have.length(1)
  })
})

describe('a query over what commands have changed', () => {
  const containers = {
    object: (size) => Object.fromEntries(range(size).map((key) => [key, { rank: key }])),
    array: (size) => range(size).map((rank) => ({ rank })),
    Map: (size) => new Map(range(size).map((key) => [key, { rank: key }])),
  }
  const edit = fc.tuple(fc.constantFrom('set', 'write', 'read', 'delete'), fc.nat(80), fc.nat(9))
  const commands = fc.array(fc.tuple(fc.array(edit, { maxLength: 3 }), fc.nat(30)), { maxLength: 90, size: 'max' })

  for (const [name, make] of Object.entries(containers)) {
    it(`equals one that scans a copy of the ${name}, however many commands lie between its calls`, () => {
      const build = () =>
        query<{ rank: number }>()
          .sortBy((row) => row.rank)
          .rows()
      const property = fc.property(commands, fc.nat(30), (script, often) => {
        const { leaf } = storeOf(make(70))
        const ranked = build()
        for (const [edits, luck] of script) {
          leaf.command((draft) => {
            for (const [type, key, rank] of edits) {
              const row = name === 'Map' ? draft.get(key) : draft[key]
              if (type === 'write' && row) row.rank = rank
              if (type === 'set') name === 'Map' ? draft.set(key, { rank }) : (draft[key] = { rank })
              if (type === 'delete') name === 'Map' ? draft.delete(key) : delete draft[key]
            }
          })
          if (luck <= often) expect(ranked(leaf.state)).to.deep.equal(build()(structuredClone(leaf.state)))
        }
      })
      fc.assert(property, seeded(3, 15))
    })
  }
})

describe('groupByEach', () => {
  const byLabel = () => query<{ labels }>().groupByEach((row) => row.labels)

  it('puts a row in each of its groups once, or in none', () => {
    const labels = [['b', 'a', 'b'], new Set(['a']), Immutable.List(['c']), [], null, undefined]
    const groups = byLabel().keys()(labels.map((each) => ({ labels: each })))
    expect([...groups]).to.deep.equal([
      ['a', [0, 1]],
      ['b', [0]],
      ['c', [2]],
    ])
  })

  it('keeps each group that an edit leaves as it was', () => {
    const keys = byLabel().keys()
    const other = { labels: ['a'] }
    const before = keys([{ labels: ['a', 'b'] }, other])
    const after = keys([{ labels: ['c', 'a'] }, other])
    expect([...after.keys()]).to.deep.equal(['a', 'c'])
    expect(after.get('a')).to.equal(before.get('a'))
    expect(keys([{ labels: ['a', 'c'] }, other])).to.equal(after)
  })

  it('equals counting afresh, through any edits', () => {
    const rows = fc.array(fc.record({ labels: fc.array(fc.nat(4), { maxLength: 4 }) }), { maxLength: 12 })
    const property = fc.property(fc.array(rows), (states) => {
      const count = byLabel().count()
      for (const state of states) {
        const counts = range(5).map((label) => [label, state.filter(({ labels }) => labels.includes(label)).length])
        expect([...count(state)]).to.deep.equal(counts.filter(([, size]) => size))
      }
    })
    fc.assert(property, seeded(4))
  })

  it('refuses one value, values with no order, and a second grouping', () => {
    for (const labels of ['bug', 1, {}, [{}]]) {
      expectMistake(() => byLabel().count()([{ labels }]), 'bad-argument', 'query.groupByEach')
    }
    expectMistake(() => (byLabel() as any).groupBy(String), 'bad-argument', 'query.groupBy')
  })
})

describeInDevelopment("a query's callback that reads the store", () => {
  it('draws one warning, where a parameter draws none', async () => {
    class Ranks extends ActionFactory.of({ least: 1, ranks: [1, 2] }) {
      stale = query((rank: number) => rank >= this.state.least).count()
      fresh = query((rank: number, least: number) => rank >= least).count()
    }
    const { ranks } = new ObservableStore({ leaves: { ranks: Ranks } }).actions
    expect(await collectConsole('warn', () => ranks.fresh(ranks.state.ranks, ranks.state.least))).to.deep.equal([])
    const warnings = await collectConsole('warn', () => ranks.stale(ranks.state.ranks))
    expect(warnings.flat()).to.have.length(1)
    expect(warnings[0]![0]).to.include('as a parameter')
  })
})
