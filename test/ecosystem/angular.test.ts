// Angular's packages are only partly compiled, and this finishes them as they load.
import '@angular/compiler'
import { AsyncPipe } from '@angular/common'
import {
  Component,
  computed,
  createComponent,
  createEnvironmentInjector,
  destroyPlatform,
  type EnvironmentInjector,
  inject,
  InjectionToken,
  Injector,
  provideZonelessChangeDetection,
  runInInjectionContext,
} from '@angular/core'
import { toSignal } from '@angular/core/rxjs-interop'
import { createApplication } from '@angular/platform-browser'
import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionThunk, Computed, ObservableStore } from 'leafdux'
import { withPage } from '../support/page.js'

const API = new InjectionToken<{ fetch(): Promise<string> }>('API')

class Words extends ActionFactory.of(['a']) {
  readonly #api = inject(API)

  @ActionCommand()
  add(word: string) {
    this.draft.push(word)
  }

  @ActionThunk()
  async download() {
    this.add(await this.task.wait(this.#api.fetch()))
  }

  @Computed()
  get text() {
    return this.state.join(' ')
  }
}

const createStore = () => new ObservableStore({ leaves: { words: Words } })
const STORE = new InjectionToken<ReturnType<typeof createStore>>('STORE')

const providersOf = (answer: string) => [
  { provide: API, useValue: { fetch: async () => answer } },
  { provide: STORE, useFactory: createStore },
  { provide: Words, useFactory: () => inject(STORE).actions.words },
]

const createInjector = (answer: string) =>
  createEnvironmentInjector(providersOf(answer), Injector.NULL as EnvironmentInjector)

describe('Angular', () => {
  it("injects services into a factory, and the factory into others, with each injector's own store", async () => {
    const [first, second] = [createInjector('b').get(Words), createInjector('c').get(Words)]
    await Promise.all([first.download(), second.download()])
    expect([first.text, second.text]).to.deep.equal(['a b', 'a c'])
  })

  it('makes a signal of a selection, which has its value at once', () => {
    const injector = createInjector('b')
    const { text, length } = runInInjectionContext(injector, () => {
      const [store, words] = [inject(STORE), inject(Words)]
      return {
        text: toSignal(
          store.select(() => words.text),
          { requireSync: true },
        ),
        length: toSignal(store.select('words.length'), { requireSync: true }),
      }
    })
    const line = computed(() => `${length().toFixed()}: ${text().toUpperCase()}`)
    expect(line()).to.equal('1: A')
    injector.get(Words).add('b')
    expect(line()).to.equal('2: A B')
  })

  it("makes a signal of a thunk's status", async () => {
    const injector = createInjector('b')
    const [store, words] = [injector.get(STORE), injector.get(Words)]
    const status = toSignal(
      store.select(() => store.status(words.download)),
      { injector, requireSync: true },
    )
    const run = words.download()
    expect(status().pending).to.equal(true)
    await run
    expect(status().pending).to.equal(false)
  })

  it("stops a signal's observer with its injector", () => {
    const injector = createInjector('b')
    const store = injector.get(STORE)
    let runs = 0
    const length = toSignal(
      store.select(({ words }) => (runs++, words.length)),
      { injector, requireSync: true },
    )
    injector.destroy()
    store.actions.words.add('b')
    expect([length(), runs]).to.deep.equal([1, 1])
  })
})

describe('an Angular component, with no zone', () => {
  withPage()
  afterEach(destroyPlatform)

  it('shows a selection through the async pipe and through a signal, until it is destroyed', async () => {
    let runs = 0
    @Component({ template: '{{ text | async }} ({{ length() }})', imports: [AsyncPipe] })
    class Line {
      readonly words = inject(Words)
      readonly text = inject(STORE).select(() => (runs++, this.words.text))
      readonly length = toSignal(inject(STORE).select('words.length'))
    }

    const app = await createApplication({ providers: [provideZonelessChangeDetection(), providersOf('b')] })
    const line = createComponent(Line, { environmentInjector: app.injector, hostElement: document.body })
    const { words } = line.instance
    app.attachView(line.hostView)
    await app.whenStable()
    expect(document.body.textContent).to.equal('a (1)')
    await words.download()
    await app.whenStable()
    expect(document.body.textContent).to.equal('a b (2)')

    line.destroy()
    const before = runs
    words.add('c')
    expect(runs).to.equal(before)
  })
})
