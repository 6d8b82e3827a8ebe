import { expect } from 'chai'
import { ActionFactory, ANY, Computed, ObservableStore, shallowEqual, valueLeaf } from 'leafdux'
import { useStatus, useValue } from 'leafdux/vue'
import { computed, defineComponent, effectScope, h, isReadonly, nextTick, ref, type Ref, watch, watchEffect } from 'vue'
import { collectConsole, expectMistake } from '../../support/errors.js'
import { deferred } from '../../support/time.js'
import { type AppStore, createStore } from './app.js'
import { mount } from './page.js'

describe('leafdux/vue', () => {
  let store: AppStore
  beforeEach(() => void (store = createStore()))
  afterEach(() => expect(store.failures).to.deep.equal([]))

  /** The list of the values that a ref has had. */
  function valuesOf<T>(source: Readonly<Ref<T>>) {
    const values: T[] = []
    watch(source, (value) => values.push(value), { immediate: true, flush: 'sync' })
    return values
  }

  describe('useValue with a path', () => {
    it('follows the value there, and nothing else', () => {
      const seen = [valuesOf(useValue(store, ['rows', 1, 'text'])), valuesOf(useValue(store, 'rows.1.text'))]
      store.actions.rows.rename(1, 'B')
      store.actions.rows.rename(0, 'A')
      expect(seen).to.deep.equal([
        ['b', 'B'],
        ['b', 'B'],
      ])
    })

    it("gives the state's own object, not a proxy of it", () => {
      const unfrozen = new ObservableStore({ leaves: { user: valueLeaf({ name: 'Ada' }) }, freeze: false })
      expect(useValue(unfrozen, 'user').value).to.equal(unfrozen.get('user'))
    })

    it('moves with a ref of the path, and keeps one observer', () => {
      const index = ref(0)
      const seen = valuesOf(
        useValue(
          store,
          computed(() => ['rows', index.value, 'text'] as const),
        ),
      )
      index.value = 2
      store.actions.rows.rename(0, 'A')
      store.actions.rows.rename(2, 'C')
      expect([seen, store.observers.live]).to.deep.equal([['a', 'c', 'C'], 1])
    })

    it('moves when the array in a ref is changed in place', () => {
      const path = ref<['rows', number, 'text']>(['rows', 0, 'text'])
      const text = useValue(store, path)
      path.value[1] = 1
      expect(text.value).to.equal('b')
    })

    it("finds a Map's object key, which a ref has wrapped", () => {
      const key = { id: 1 }
      const keyed = new ObservableStore({ leaves: { names: valueLeaf(new Map([[key, 'one']])) }, freeze: false })
      expect(useValue(keyed, ref<['names', typeof key]>(['names', key])).value).to.equal('one')
    })

    it('keeps its value while equals holds, but never that of another path', () => {
      const path = ref<'rows.0.text' | 'rows.1.text'>('rows.0.text')
      const text = useValue(store, path, (a, b) => a?.toLowerCase() === b?.toLowerCase())
      store.actions.rows.rename(0, 'A')
      store.actions.rows.rename(1, 'A')
      expect(text.value).to.equal('a')
      path.value = 'rows.1.text'
      expect(text.value).to.equal('A')
    })
  })

  describe('useValue with a selector', () => {
    it('follows the store and the refs that it reads', () => {
      const index = ref(0)
      const seen = valuesOf(useValue(store, (state) => state.rows[index.value]!.text))
      index.value = 1
      store.actions.rows.rename(0, 'A')
      store.actions.rows.rename(1, 'B')
      expect(seen).to.deep.equal(['a', 'b', 'B'])
    })

    it('follows a getter, also through a hot swap that leaves the state alone', () => {
      class Loud extends ActionFactory.of([] as { text: string }[]) {
        @Computed()
        get summary() {
          return `${this.state.length}!`
        }
      }
      const { rows } = store.actions
      const seen = valuesOf(useValue(store, () => rows.summary))
      rows.rename(0, 'A')
      store.mount('rows', Loud)
      expect(seen).to.deep.equal(['abc', 'Abc', '3!'])
    })

    it('gives its argument and the getters one root, in a batch too', () => {
      const { rows } = store.actions
      const both = useValue(store, (state) => `${state.rows[0]!.text} ${rows.summary}`)
      store.batch(() => {
        rows.rename(0, 'A')
        expect(both.value).to.equal('a abc')
      })
      expect(both.value).to.equal('A Abc')
    })

    it('keeps a built object until something in it changes', () => {
      const seen = valuesOf(useValue(store, ({ count }) => ({ counts: [count] })))
      store.actions.rows.rename(0, 'A')
      store.actions.count.set(1)
      expect(seen).to.deep.equal([{ counts: [0] }, { counts: [1] }])
    })

    it('keeps its value while equals holds, and gives equals only real values', () => {
      const seen = valuesOf(
        useValue(
          store,
          (state) => state.rows,
          (a, b) => a.length === b.length,
        ),
      )
      store.actions.rows.rename(0, 'A')
      store.actions.rows.removeLast()
      expect(seen.map((rows) => rows.map((row) => row.text).join(''))).to.deep.equal(['abc', 'Ab'])
    })

    it('throws at the read, and not at the action', () => {
      const text = useValue(store, (state) => state.rows[2]!.text, shallowEqual)
      expect(text.value).to.equal('c')
      store.actions.rows.removeLast()
      expect(() => text.value).to.throw(TypeError)
    })

    it('does not make an effect that dispatches depend on the store', async () => {
      useValue(store, (state) => state.count)
      let runs = 0
      watchEffect(() => store.actions.rows.rename(0, `run ${++runs}`))
      store.actions.count.set(1)
      await nextTick()
      expect(runs).to.equal(1)
    })
  })

  describe('useStatus', () => {
    it('follows all thunks, one thunk, and a key that is a ref', async () => {
      const [{ fetch }, key, answer] = [store.actions.rows, ref(0), deferred<string>()]
      const statuses = [useStatus(store), useStatus(store, fetch), useStatus(store, fetch, key)]
      const pending = () => statuses.map((status) => status.value.pending)
      const run = fetch(1, answer.promise)
      expect(pending()).to.deep.equal([true, true, false])
      key.value = 1
      expect(pending()).to.deep.equal([true, true, true])
      answer.reject('offline')
      await run.catch(() => {})
      expect(statuses[2]!.value).to.deep.equal({ pending: false, count: 0, error: 'offline' })
    })
  })

  describe('each ref', () => {
    const refsOf = () => [useValue(store, 'count'), useValue(store, (state) => state.count), useStatus(store)] as const

    it('is read-only', async () => {
      for (const each of refsOf()) {
        const { value } = each
        await collectConsole('warn', () => void ((each as any).value = 9))
        expect([isReadonly(each), each.value]).to.deep.equal([true, value])
      }
    })

    it('stops with its scope', () => {
      const scope = effectScope()
      const seen = scope.run(refsOf)!.map((each) => valuesOf<unknown>(each))
      expect(store.observers.live).to.equal(3)
      scope.stop()
      store.actions.count.set(1)
      void store.actions.rows.fetch(0, deferred().promise)
      expect([store.observers.live, seen.map((values) => values.length)]).to.deep.equal([0, [1, 1, 1]])
    })
  })

  describe('in components', () => {
    for (const [kind, useText] of Object.entries({
      path: (props) =>
        useValue(
          store,
          computed(() => ['rows', props.index as number, 'text'] as const),
        ),
      selector: (props) => useValue(store, (state) => state.rows[props.index]!.text),
    })) {
      it(`renders only the row that changed, and lets one be deleted, with a ${kind}`, async () => {
        const renders: number[] = []
        const Row = defineComponent({
          props: ['index'],
          setup(props) {
            const text = useText(props)
            return () => (renders.push(props.index), h('li', text.value))
          },
        })
        const page = mount({
          setup() {
            const length = useValue(store, 'rows.length')
            return () => Array.from({ length: length.value }, (_, index) => h(Row, { index, key: index }))
          },
        })
        store.actions.rows.rename(1, 'B')
        await nextTick()
        expect([page.text(), renders]).to.deep.equal(['aBc', [0, 1, 2, 1]])
        store.actions.rows.removeLast()
        await nextTick()
        expect([page.text(), page.complaints]).to.deep.equal(['aB', []])
        page.app.unmount()
        expect(store.observers.live).to.equal(0)
      })
    }
  })

  it('refuses bad input at the call', () => {
    const [value, status] = [useValue, useStatus] as any[]
    for (const path of [['rows', ANY], ['rows', ref(0)], undefined, ref(), 5, '']) {
      expectMistake(() => value(store, path), 'bad-path', 'useValue')
    }
    expectMistake(() => value('count'), 'bad-argument', 'useValue: store')
    expectMistake(() => value(store, 'count', { equals: Object.is }), 'bad-argument', 'useValue: equals')
    expectMistake(() => status(store.actions.rows.fetch), 'bad-argument', 'useStatus: store')
    expectMistake(() => status(store, store.actions.rows.rename), 'not-a-thunk')
    expect(store.observers.live).to.equal(0)
  })
})
