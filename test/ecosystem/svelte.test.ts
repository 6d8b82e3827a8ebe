import { compileFunction } from 'node:vm'
import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { ActionCommand, ActionFactory, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { compile } from 'svelte/compiler'
import { render } from 'svelte/server'
import { derived, fromStore, get } from 'svelte/store'

class Words extends ActionFactory.of(['a']) {
  @ActionCommand()
  add(word: string) {
    this.draft.push(word)
  }

  @Computed()
  get text() {
    return this.state.join(' ')
  }
}

const createStore = () => new ObservableStore({ leaves: { words: Words, count: valueLeaf(1) } })

/** Compiles a component for the server. Those for the browser are built and driven in test/toolchains. */
async function componentOf(source: string) {
  const runtime = await import('svelte/internal/server' as string)
  const { code } = transformSync(compile(source, { generate: 'server' }).js.code, { format: 'cjs' })
  const module = { exports: {} as any }
  compileFunction(code, ['module', 'require'])(module, () => runtime)
  return module.exports.default
}

describe('a selection in Svelte', () => {
  let store: ReturnType<typeof createStore>
  let runs: number
  const counted = () => store.select((state) => (runs++, state.count))

  function expectNoObserver() {
    const before = runs
    store.actions.count.set(99)
    expect(runs).to.equal(before).and.be.above(0)
  }

  beforeEach(() => {
    store = createStore()
    runs = 0
  })

  it('is read by get and fromStore, which leave no observer', () => {
    const count = counted()
    store.actions.count.set(2)
    expect([get(count), fromStore(count).current]).to.deep.equal([2, 2])
    expectNoObserver()
  })

  it('feeds derived, until its last subscriber leaves', () => {
    const { words, count } = store.actions
    const seen: string[] = []
    const repeated = derived([store.select(() => words.text), counted()], ([text, times]) => `${text};`.repeat(times))
    const stop = repeated.subscribe((text) => seen.push(text))
    words.add('b')
    count.set(2)
    stop()
    expect(seen).to.deep.equal(['a;', 'a b;', 'a b;a b;'])
    expectNoObserver()
  })

  it('is read with $ in a component, which follows it and stops when the render ends', async () => {
    const Count = await componentOf(`
      <script>
        let { count, bump } = $props()
        const first = $count
        bump()
      </script>
      <p>{first} then {$count}</p>`)
    const { body } = render(Count, { props: { count: counted(), bump: () => store.actions.count.set(2) } })
    expect(body).to.include('<p>1 then 2</p>')
    expectNoObserver()
  })
})
