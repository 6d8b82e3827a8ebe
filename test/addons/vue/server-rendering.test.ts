import { expect } from 'chai'
import { useStatus, useValue } from 'leafdux/vue'
import { createPinia, defineStore } from 'pinia'
import { createSSRApp, h, nextTick, onMounted, onServerPrefetch } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { deferred } from '../../support/time.js'
import { type AppStore, createStore } from './app.js'
import { mount } from './page.js'

function pageOf(store: AppStore, hooks = () => {}) {
  return {
    setup() {
      const first = useValue(store, 'rows.0.text')
      const summary = useValue(store, () => store.actions.rows.summary)
      const status = useStatus(store)
      const text = () => `${first.value} ${summary.value} ${status.value.pending ? 'busy' : 'idle'}`
      // An early read must not fix what the render shows.
      text()
      hooks()
      return () => h('p', text())
    },
  }
}

describe('leafdux/vue on a server', () => {
  it('shows what each request fetched, and leaves no observer behind', async () => {
    const requests = ['X', 'Y'].map((text) => {
      const [store, answer] = [createStore(), deferred<string>()]
      const page = pageOf(store, () => onServerPrefetch(() => store.actions.rows.fetch(0, answer.promise)))
      return { store, answer: () => answer.resolve(text), html: renderToString(createSSRApp(page)) }
    })
    for (const { answer } of requests.toReversed()) answer()
    expect(await Promise.all(requests.map(({ html }) => html))).to.deep.equal([
      '<p>X Xbc idle</p>',
      '<p>Y Ybc idle</p>',
    ])
    expect(requests.map(({ store }) => store.observers.live)).to.deep.equal([0, 0])
  })

  it('follows the store from a Pinia store, until the render ends', async () => {
    const store = createStore()
    const useRows = defineStore('rows', () => ({ first: useValue(store, 'rows.0.text') }))
    const app = createSSRApp({
      setup() {
        const rows = useRows()
        onServerPrefetch(() => store.actions.rows.fetch(0, Promise.resolve(`${rows.first}!`)))
        return () => h('p', rows.first)
      },
    })
    expect(await renderToString(app.use(createPinia()))).to.equal('<p>a!</p>')
    expect(store.observers.live).to.equal(0)
  })

  it('hydrates, then shows the state that is loaded on mounting', async () => {
    const html = await renderToString(createSSRApp(pageOf(createStore())))
    const store = createStore()
    const page = mount(
      pageOf(store, () => onMounted(() => store.load({ rows: [{ text: 'saved' }] }))),
      html,
    )
    expect(page.text()).to.equal('a abc idle')
    await nextTick()
    expect([page.text(), page.complaints]).to.deep.equal(['saved saved idle', []])
  })
})
