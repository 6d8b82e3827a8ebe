import { act } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { persist } from 'leafdux/persist'
import type { StoreContextOptions } from 'leafdux/react'
import { Suspense } from 'react'
import { renderToString } from 'react-dom/server'
import { deferred } from '../../support/time.js'
import { type AppStore, createApp, createGate, createStore, rowsOf } from './app.js'
import { containerWith, hydrate, renderOnServer } from './hydrate.js'
import { withPage } from '../../support/page.js'

/** The application as one process loads it: the server and the browser do not share a context. */
function load(options?: StoreContextOptions<AppStore>) {
  const { Provider, useValue, useStatus } = createApp(options)
  const renders: string[] = []

  function Summary({ gate }: { gate?: { pass(): void } }) {
    gate?.pass()
    const { count } = useValue((state) => ({ count: state.count }))
    const text = `${useValue(['rows', 0, 'text'])}${count}${useStatus().pending ? '…' : ''};`
    renders.push(text)
    return <p>{text}</p>
  }

  const Page = ({ gate = undefined as any, ...props }) => (
    <Provider {...props}>
      <Summary />
      <Suspense>
        <Summary gate={gate} />
      </Suspense>
    </Provider>
  )
  return { Page, renders }
}

describe('server rendering', () => {
  withPage()

  it('keeps two requests apart that render at once, and each page hydrates', async () => {
    const server = load()
    const requests = ['Ada', 'Grace'].map((name, count) => {
      const [state, gate] = [{ rows: rowsOf(name), count }, createGate()]
      return { state, gate, html: renderOnServer(<server.Page state={state} gate={gate} />) }
    })
    while (server.renders.length < 2) await new Promise(setImmediate)
    for (const { gate } of requests.toReversed()) await gate.open()

    const shown: unknown[] = []
    for (const { state, html } of requests) {
      const [browser, container] = [load(), containerWith(await html)]
      shown.push(container.textContent)
      await hydrate(container, <browser.Page state={JSON.parse(JSON.stringify(state))} />)
      expect(browser.renders).to.have.length(2)
    }
    expect(shown).to.deep.equal(['Ada0;Ada0;', 'Grace1;Grace1;'])
  })

  it('runs no setup on the server', () => {
    const { Page } = load({ setup: () => expect.fail('ran the setup') })
    expect(renderToString(<Page />)).to.include('a0;')
  })

  it('renders the whole stream from the state that the Provider first had', async () => {
    const [{ Page, renders }, store, gate] = [load(), createStore(), createGate()]
    const html = renderOnServer(<Page store={store} gate={gate} />)
    while (renders.length < 1) await new Promise(setImmediate)
    store.load({ rows: rowsOf('late'), count: 9 })
    await gate.open()
    expect(containerWith(await html).textContent).to.equal('a0;a0;')
  })

  it('hydrates a late Suspense boundary against the first state, then shows what setup loaded', async () => {
    const server = load()
    const container = containerWith(renderToString(<server.Page />))
    const browser = load({ setup: (store) => store.load({ rows: rowsOf('saved'), count: 9 }) })
    const gate = createGate()
    await hydrate(container, <browser.Page gate={gate} />, async () => {
      expect(container.textContent).to.equal('saved9;a0;')
      await act(gate.open)
    })
    expect(container.textContent).to.equal('saved9;saved9;')
  })

  const readers: Record<string, (store: AppStore) => string> = {
    'a computed getter': (store) => store.actions.rows.summary,
    "a factory's state": (store) => store.actions.rows.state.map((row) => row.text).join(''),
    'store.get': (store) =>
      store
        .get('rows')
        .map((row) => row.text)
        .join(''),
  }
  for (const [name, read] of Object.entries(readers)) {
    for (const isLate of [false, true]) {
      it(`hydrates ${name} in a boundary${isLate ? ' that is late' : ''}, after setup loaded saved state`, async () => {
        const options = { storage: window.localStorage, key: 'app', leaves: { rows: true } } as const
        const earlier = createStore()
        const saved = persist(earlier, options)
        earlier.actions.rows.rename(0, 'saved ')
        await saved.stop()

        function loadPage(gate?: { pass(): void }) {
          const { Provider, useStore, useValue } = createApp({ setup: (store) => persist(store, options).stop })
          function Text() {
            gate?.pass()
            const store = useStore()
            return <p>{useValue(() => read(store))}</p>
          }
          return (
            <Provider>
              <Suspense>
                <Text />
              </Suspense>
            </Provider>
          )
        }
        const [container, gate] = [containerWith(renderToString(loadPage())), createGate()]
        expect(container.textContent).to.equal('abc')
        await hydrate(container, loadPage(isLate ? gate : undefined), () => act(gate.open))
        expect(container.textContent).to.equal('saved bc')
      })
    }
  }

  it('shows thunks as idle until hydration is over', async () => {
    const busyStore = () => {
      const store = createStore()
      void store.actions.rows.fetch(0, deferred().promise)
      return store
    }
    const [server, browser] = [load(), load()]
    const container = containerWith(renderToString(<server.Page store={busyStore()} />))
    expect(container.textContent).to.equal('a0;a0;')
    await hydrate(container, <browser.Page store={busyStore()} />)
    expect(container.textContent).to.equal('a0…;a0…;')
  })
})
