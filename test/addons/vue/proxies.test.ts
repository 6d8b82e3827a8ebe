import { expect } from 'chai'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { ActionRegister } from 'leafdux/pipeline'
import { INDEX, wrap as viewOf } from 'leafdux/view'
import { useStatus, useValue } from 'leafdux/vue'
import { createPinia, defineStore, disposePinia, storeToRefs } from 'pinia'
import { reactive, readonly, ref } from 'vue'
import { deferred } from '../../support/time.js'
import { type AppStore, createStore } from './app.js'

describe("Vue's proxies", () => {
  let store: AppStore
  beforeEach(() => void (store = createStore()))

  const wrappers: Record<string, <T>(value: T) => T> = {
    reactive: (value) => reactive({ value }).value as never,
    readonly: (value) => readonly({ value }).value as never,
    ref: (value) => ref(value).value,
    "Pinia's state": (value) => defineStore('holder', { state: () => ({ value }) })(createPinia()).value as never,
  }
  for (const [name, wrap] of Object.entries(wrappers)) {
    describe(`from ${name}`, () => {
      it('leave a store and its factories as they are', () => {
        expect(wrap(store)).to.equal(store)
        const { rows, count } = wrap(store.actions)
        expect([rows, count]).to.have.ordered.members([store.actions.rows, store.actions.count])
        rows.rename(0, 'A')
        expect([rows.state[0], rows.summary]).to.deep.equal([{ text: 'A' }, 'Abc'])
      })

      it('leave a history working', () => {
        const history = wrap(createHistory(store, { leaves: ['count'] }))
        store.actions.count.set(1)
        expect([history.canUndo, history.undo(), history.canRedo, store.get('count')]).to.deep.equal([
          true,
          true,
          true,
          0,
        ])
      })

      it('leave what persist returns working', async () => {
        const entries = new Map<string, string>()
        const storage = {
          getItem: (key: string) => entries.get(key) ?? null,
          setItem: (key: string, text: string) => void entries.set(key, text),
          removeItem: (key: string) => void entries.delete(key),
        }
        const saved = wrap(persist(store, { storage, key: 'app', leaves: { count: true } }))
        await saved.ready
        store.actions.count.set(4321)
        await saved.stop()
        expect(saved.kept).to.deep.equal([])
        expect(entries.get('app')).to.include('4321')
      })

      it('leave a selection working', () => {
        const seen: number[] = []
        wrap(store.select('count')).subscribe((count) => seen.push(count))
        store.actions.count.set(1)
        expect(seen).to.deep.equal([0, 1])
      })

      it('leave a view readable', () => {
        const types = {
          Rows: { [INDEX]: 'Row' },
          Row: {
            get loud() {
              return (this as any).text.toUpperCase()
            },
          },
        }
        const view: any = (viewOf as any)(types, 'Rows', store.get('rows'))
        expect(wrap(view)[1].loud).to.equal('B')
      })

      it("leave a pipeline's register working", async () => {
        const register = wrap(new ActionRegister<{ save: number }>())
        const seen: number[] = []
        register.register('save', (payload) => void seen.push(payload))
        await register.dispatch('save', 1)
        expect(seen).to.deep.equal([1])
      })
    })
  }

  it("let a Pinia store hand on refs and factories, keep them out of Pinia's state, and stop them", () => {
    const pinia = createPinia()
    const { rows } = store.actions
    const shared = defineStore('rows', () => ({
      rows,
      first: useValue(store, 'rows.0.text'),
      summary: useValue(store, () => rows.summary),
      status: useStatus(store),
    }))(pinia)
    const { summary } = storeToRefs(shared)
    shared.rows.rename(0, 'A')
    void shared.rows.fetch(1, deferred().promise)
    expect([shared.first, summary.value, shared.status.pending]).to.deep.equal(['A', 'Abc', true])
    expect(pinia.state.value).to.deep.equal({ rows: {} })
    disposePinia(pinia)
    expect(store.observers.live).to.equal(0)
  })
})
