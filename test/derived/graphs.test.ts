// Random graphs of getters and methods are held equal to computing them afresh, and no node may run without a reason.
import assert from 'node:assert/strict'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import fc from 'fast-check'
import { ActionFactory, ActionReducer, Computed, decorate, ObservableStore, optimistic, valueLeaf } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { seeded } from '../support/properties.js'
import { scriptable } from '../support/stores.js'
import { deferred } from '../support/time.js'

const small = fc.nat(3)
const source = fc.record({
  kind: fc.constantFrom('leaf', 'path', 'row', 'root', 'node', 'node', 'node', 'node'),
  at: fc.nat(20),
})
const node = fc.record({ test: source, even: source, odd: source, isMethod: fc.boolean(), throws: fc.nat(9) })
const write = fc.record({ kind: fc.constantFrom('leaf', 'path', 'row', 'root'), at: fc.nat(20), value: small })
const step = fc.oneof(
  { arbitrary: fc.record({ write }), weight: 4 },
  { arbitrary: fc.record({ read: fc.nat(20) }), weight: 3 },
  fc.record({ command: fc.array(fc.tuple(write, fc.nat(20)), { maxLength: 3 }), fails: fc.boolean() }),
  fc.record({ inObserver: fc.array(fc.tuple(write, fc.nat(20)), { maxLength: 3 }), write }),
  fc.record({ open: write }),
  fc.record({ rollBack: fc.nat() }),
  fc.record({ travel: fc.nat() }),
  fc.record({ hydrate: fc.nat() }),
  fc.record({ swap: fc.constant(true) }),
)

/** A node's value, given how to read a source. Its first source decides which of the other two it reads. */
function evaluate({ test, even, odd, throws }, index, argument, salt, read) {
  const from = (each) => (each.kind === 'node' && index === 0 ? 0 : read(each, index, argument))
  const value = (from(from(test) % 2 ? odd : even) + argument + salt) % 4
  if (value === throws) throw new RangeError('unlucky')
  return value
}

const outcome = (work) => {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    return 'threw'
  }
}

const Left = valueLeaf(0)
const Rows = entityLeaf<{ id: number; value: number }>()

async function check(nodes, steps) {
  let salt = 0
  const argumentOf = (index, at) => (nodes[index].isMethod ? at % 2 : 0)
  /** What a source is in a root, with no cache. */
  const plain = (root) => {
    const read = ({ kind, at }, index, argument) => {
      if (kind === 'leaf') return root.left
      if (kind === 'path') return root.fields[at % 2]
      if (kind === 'row') return root.rows[(at + argument) % 3]?.value ?? 0
      return kind === 'root' ? root.ticks : value(at % index, argumentOf(at % index, at))
    }
    const value = (index, argument) => evaluate(nodes[index], index, argument, salt, read)
    return { read, value }
  }

  /** What each node read when it last ran, and the roots at which it has run. Kept only where no action is under way. */
  const lastReads = new Map<string, [any, unknown][]>()
  const rootsRun = new Set<string>()
  let where: 'settled' | 'action' | 'observer' = 'settled'
  let selecting
  const needless: string[] = []
  const rootIds = new Map()

  function graphClass() {
    class Graph extends ActionFactory.of(null) {}
    const read = ({ kind, at }, index, argument) => {
      if (kind === 'leaf') return store.actions.left.state
      if (kind === 'path') return store.get(['fields', at % 2])
      if (kind === 'row') return store.actions.rows.get((at + argument) % 3)?.value ?? 0
      return kind === 'root' ? store.getState().ticks : cached(at % index, at)
    }
    const bodyOf =
      (index) =>
      (argument = 0) => {
        const name = `${index}(${argument})`
        const reads: [any, unknown][] = []
        const before = lastReads.get(name)
        lastReads.delete(name)
        const value = evaluate(nodes[index], index, argument, salt, (each) => {
          reads.push([each, read(each, index, argument)])
          return reads.at(-1)![1]
        })
        if (where === 'action') return value
        const root = selecting ?? store.redux.getState()
        const run = `${name} at ${rootIds.get(root) ?? rootIds.set(root, rootIds.size).get(root)}`
        if (rootsRun.has(run)) needless.push(`twice: ${run}`)
        rootsRun.add(run)
        if (where !== 'settled') return value
        // A row or a root can be another object with the same value.
        const identities = reads.map(([{ kind, at }, seen]): [any, unknown] => [
          kind,
          kind === 'root' ? root : kind === 'row' ? root.rows[(at + argument) % 3] : seen,
        ])
        if (before?.every(([, seen], at) => seen === identities[at]?.[1])) needless.push(`unchanged: ${run}`)
        lastReads.set(name, identities)
        return value
      }
    for (const [index, { isMethod }] of nodes.entries()) {
      Object.defineProperty(Graph.prototype, `n${index}`, { [isMethod ? 'value' : 'get']: bodyOf(index) })
    }
    return decorate(Graph, Object.fromEntries(nodes.map((_, index) => [`n${index}`, Computed()])))
  }

  const cached = (index, at) => {
    const member = store.actions.graph[`n${index}`]
    return nodes[index].isMethod ? member(at % 2) : member
  }
  const readAndCompare = (at, root) => {
    const index = at % nodes.length
    const value = outcome(() => cached(index, at))
    assert.equal(
      value,
      outcome(() => plain(root).value(index, argumentOf(index, at))),
    )
    return value
  }

  class Reader extends ActionFactory.of<unknown>(0) {
    /** A replay runs it again, and so reads the graph on a root that the store never has. */
    @ActionReducer() note(at) {
      within('action', () => outcome(() => cached(at % nodes.length, at)))
      return () => at
    }
  }
  const within = (place, work) => {
    const outer = where
    where = place
    try {
      return work()
    } finally {
      where = outer
    }
  }

  const errors: unknown[] = []
  const store: any = new ObservableStore({
    leaves: { left: Left, fields: scriptable([0, 0]), rows: Rows, reader: Reader, graph: graphClass() },
    reducers: { ticks: (state = 0, action: any) => (action.type === 'tick' ? action.value : state) },
    enhancer: instrument(),
    onError: (error) => errors.push(error),
  })
  const { left, fields, rows, reader } = store.actions
  const apply = ({ kind, at, value }) => {
    if (kind === 'leaf') left.set(value)
    else if (kind === 'path') fields.command((draft) => void (draft[at % 2] = value))
    else if (kind === 'row') rows.upsert({ id: at % 3, value })
    else if (where !== 'action') store.dispatch({ type: 'tick', value })
  }
  const last = nodes.length - 1
  let heard
  let isSwapping = false
  store.observe(
    (root) => {
      selecting = root
      try {
        return isSwapping ? heard : readAndCompare(last, root)
      } finally {
        selecting = undefined
      }
    },
    (value) => (heard = value),
    { immediate: true },
  )

  const roots = [store.getState()]
  /** What a node read before it ran in a command that failed. It has both results, and a later state may take up either. */
  const readsBeforeFailure = new Map<string, unknown>()
  const open: { refuse(): Promise<unknown> }[] = []
  for (const next of steps) {
    const start = store.getState()
    if (next.inObserver) {
      const stop = store.observe([], () => {
        stop()
        for (const [each, at] of next.inObserver) readAndCompare((apply(each), at), store.getState())
      })
      within('observer', () => apply(next.write))
      stop()
      lastReads.clear()
    } else if (next.write) apply(next.write)
    else if (next.read !== undefined) readAndCompare(next.read, start)
    else if (next.command) {
      const kept = new Map(lastReads)
      const midway = () => ({ ...start, left: left.state, fields: fields.state, rows: rows.state })
      // A replay runs it again on another root, where `start` is not the rest of the state.
      let isFirstRun = true
      const body = () => {
        for (const [each, at] of next.command) {
          apply(each)
          if (isFirstRun) readAndCompare(at, midway())
        }
        isFirstRun = false
        if (next.fails) throw new RangeError('failed')
      }
      outcome(() => fields.command(() => within('action', body)))
      for (const [name, reads] of next.fails ? kept : []) {
        if (!lastReads.has(name)) readsBeforeFailure.set(name, reads)
        lastReads.set(name, reads)
      }
    } else if (next.open) {
      const reply = deferred()
      const settled = optimistic(
        store,
        () => apply(next.open),
        () => reply.promise,
      ).catch(() => {})
      open.push({ refuse: () => (reply.reject(new Error('refused')), settled) })
      reader.note(last)
    } else if (next.rollBack !== undefined) await open.splice(next.rollBack % (open.length || 1), 1)[0]?.refuse()
    else if (next.hydrate !== undefined) store.load(JSON.parse(JSON.stringify(roots[next.hydrate % roots.length])))
    else if (next.travel !== undefined) {
      const { liftedStore } = store.redux
      const end = liftedStore.getState().computedStates.length - 1
      for (const index of [next.travel % (end + 1), end]) {
        rootsRun.clear()
        liftedStore.dispatch(ActionCreators.jumpToState(index))
        readAndCompare(next.travel, store.getState())
      }
    } else {
      salt++
      lastReads.clear()
      rootsRun.clear()
      isSwapping = true
      store.mount('graph', graphClass())
      isSwapping = false
      store.dispatch({ type: 'nothing' })
    }
    roots.push(store.getState())
    assert.equal(heard, readAndCompare(last, store.getState()))
    assert.deepEqual([errors, needless], [[], []])
    if (store.getState() === start) continue
    for (const [name, reads] of readsBeforeFailure) if (lastReads.get(name) === reads) lastReads.delete(name)
    readsBeforeFailure.clear()
  }
}

describe('a graph of computed getters and methods', () => {
  it('equals computing it afresh, and runs no node needlessly, whatever happens to the store', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(node, { minLength: 1, maxLength: 10, size: 'max' }),
        fc.array(step, { maxLength: 30, size: 'max' }),
        check,
      ),
      seeded(20, 300),
    ))
})
