import {
  ActionCommand,
  ActionFactory,
  ActionReducer,
  defineAction,
  ObservableStore,
  optimistic,
  valueLeaf,
} from 'leafdux'
import { SharedStorage, StorageView } from '../addons/persist/browser.js'
import { attach } from '../addons/persist/fixtures.js'
import { deferred, fakeTime, flush } from '../support/time.js'

export const polled = defineAction('server/polled')

const initial = {
  likes: 0,
  title: '',
  done: false,
  last: 0,
  comments: [] as any[],
  rows: [] as any[],
  lines: {} as any,
}

export class Issue extends ActionFactory.of(initial) {
  @ActionCommand() like() {
    this.draft.likes++
  }
  /** Runs whatever it is handed, so that a test can show the body beside its assertions. */
  @ActionCommand() edit(body: (draft: typeof initial, ...args: any[]) => unknown, ...args: unknown[]) {
    body(this.draft, ...args)
  }
  @ActionCommand() archiveRows() {
    this.peer(Archive).add(this.state.rows)
    this.draft.rows = []
  }
  @ActionCommand({ external: true }) received(fields: object) {
    Object.assign(this.draft, fields)
  }
  @ActionReducer({ external: true }) pushed(comment: unknown) {
    return (state) => ({ ...state, comments: [...state.comments, comment] })
  }
  @ActionCommand({ on: polled, external: true }) heardPoll() {
    this.draft.title = 'polled'
  }
}

export class Archive extends ActionFactory.of<any[]>([]) {
  @ActionCommand() add(rows: readonly unknown[]) {
    this.draft.push(...rows)
  }
}

export function createApp(options = {}) {
  const errors: unknown[] = []
  const store = new ObservableStore({
    leaves: { issue: Issue, archive: Archive, token: valueLeaf('') },
    onError: (error) => errors.push(error),
    ...options,
  })

  /** Makes a change, and gives the means to settle its request. */
  function attempt(change: () => void) {
    const reply = deferred()
    optimistic(store, change, () => reply.promise).catch(() => {})
    return { confirm: () => (reply.resolve(), flush()), refuse: () => (reply.reject(new Error('403')), flush()) }
  }
  return { store, errors, attempt, ...store.actions }
}

/** Gives each test a localStorage, whose tabs hear of each other only at `settle`. */
export function withTabs() {
  let clock: ReturnType<typeof fakeTime>
  let shared: SharedStorage
  beforeEach(() => {
    clock = fakeTime()
    shared = new SharedStorage()
  })
  afterEach(() => clock.uninstall())

  return {
    openTab(leaves: object = { issue: true, token: true }, options = {}) {
      const app = createApp()
      const view = new StorageView(shared)
      const { saved, reports, errors } = view.page.run(() => attach(app.store, view, leaves, options))
      return { ...app, view, saved, reports, failures: errors }
    },
    async settle() {
      for (let round = 0; round < 10; round++) {
        await clock.runAllAsync()
        shared.deliverAll()
      }
    },
    deliver: () => shared.deliverAll(),
    stored: () => shared.text ?? '',
  }
}
