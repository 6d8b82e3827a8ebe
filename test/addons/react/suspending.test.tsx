import { install } from '@sinonjs/fake-timers'
import { act, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { type ReactNode, StrictMode, Suspense } from 'react'
import { collectConsole, development } from '../../support/errors.js'
import { withPage } from '../../support/page.js'
import { type AppStore, createApp, createGate, createStore } from './app.js'
import { renderOnServer } from './hydrate.js'

/** An application whose child asks for data once for each store, and suspends until it has come. */
function load(keepsAnswerInStore = true) {
  const { Provider, useStore } = createApp()
  const gates = new WeakMap<AppStore, ReturnType<typeof createGate>>()
  const waiting: (() => Promise<void>)[] = []

  function Child() {
    const store = useStore()
    if (!gates.has(store)) {
      const gate = createGate()
      gates.set(store, gate)
      waiting.push(() => (keepsAnswerInStore && store.actions.count.set(1), gate.open()))
    }
    gates.get(store)!.pass()
    return 'loaded'
  }
  const answer = () => Promise.all(waiting.splice(0).map((open) => open()))
  return { Provider, Child, answer }
}

/** Renders, and answers the requests so many times. */
async function outcomeOf(tree: ReactNode, rounds: number, answer: () => Promise<unknown>) {
  const warnings = await collectConsole('warn', async () => {
    await act(async () => render(tree))
    for (let round = 0; round < rounds; round++) await act(answer)
  })
  return { text: document.body.textContent, warnings: warnings.flat() }
}

describe('a child that suspends before its Provider has mounted', () => {
  withPage()
  let clock: ReturnType<typeof install>
  beforeEach(() => void (clock = install({ toFake: ['Date'] })))
  afterEach(() => clock.uninstall())

  const under = (child: ReactNode) => <Suspense fallback="waiting">{child}</Suspense>

  it('draws one warning when the boundary is above the Provider', async () => {
    const { Provider, Child, answer } = load()
    const { text, warnings } = await outcomeOf(
      under(
        <Provider>
          <Child />
        </Provider>,
      ),
      6,
      answer,
    )
    expect(text).to.equal('waiting')
    expect(warnings).to.have.length(development ? 1 : 0)
    if (development) expect(warnings[0]).to.include('Put a <Suspense> boundary inside the Provider')
  })

  it('draws it too when the answers never reach the store', async () => {
    const { Provider, Child, answer } = load(false)
    const Page = () => (
      <Provider>
        <Child />
      </Provider>
    )
    const { warnings } = await outcomeOf(under(<Page />), 12, () => (clock.tick(100), answer()))
    expect(warnings).to.have.length(development ? 1 : 0)
  })

  it('loads, with no warning, when the boundary is inside the Provider', async () => {
    const { Provider, Child, answer } = load()
    const outcome = await outcomeOf(
      <StrictMode>
        <Provider>{under(<Child />)}</Provider>
      </StrictMode>,
      6,
      answer,
    )
    expect(outcome).to.deep.equal({ text: 'loaded', warnings: [] })
  })

  it('loads, with no warning, when the Provider is given its store', async () => {
    const { Provider, Child, answer } = load()
    const outcome = await outcomeOf(
      under(
        <Provider store={createStore()}>
          <Child />
        </Provider>,
      ),
      6,
      answer,
    )
    expect(outcome).to.deep.equal({ text: 'loaded', warnings: [] })
  })

  it('draws no warning when it waits once for something else, as a lazy component does', async () => {
    const [{ Provider }, gate] = [createApp(), createGate()]
    const Lazy = () => (gate.pass(), 'loaded')
    const tree = (
      <StrictMode>
        {under(
          <Provider>
            <Lazy />
          </Provider>,
        )}
      </StrictMode>
    )
    const outcome = await outcomeOf(tree, 1, () => (clock.tick(5000), gate.open()))
    expect(outcome).to.deep.equal({ text: 'loaded', warnings: [] })
  })

  it('is not suspected in a list of Providers, whose stores take actions later', async () => {
    const { Provider, Child, answer } = load()
    const list = (length: number) =>
      Array.from({ length }, (_, key) => <Provider key={key}>{under(<Child />)}</Provider>)
    expect((await outcomeOf(list(30), 1, answer)).warnings).to.deep.equal([])
    clock.tick(5000)
    expect((await outcomeOf(list(30), 1, answer)).warnings).to.deep.equal([])
  })
})

describe('a server, where no Provider mounts', () => {
  it('draws no warning, however many requests it serves', async () => {
    const { Provider, Child, answer } = load()
    const warnings = await collectConsole('warn', async () => {
      for (let request = 0; request < 6; request++) {
        const html = renderOnServer(
          <Provider>
            <Suspense>
              <Child />
            </Suspense>
          </Provider>,
        )
        while ((await answer()).length === 0) await new Promise(setImmediate)
        expect(await html).to.include('loaded')
      }
    })
    expect(warnings).to.deep.equal([])
  })
})
