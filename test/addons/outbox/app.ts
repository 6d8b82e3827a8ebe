import { ActionCommand, ActionFactory, ObservableStore, valueLeaf } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { ActionMutation, Outbox, RejectedError } from 'leafdux/outbox'
import { deferred, fakeTime, flush } from '../../support/time.js'
import { SharedStorage, StorageView } from '../persist/browser.js'
import { attach } from '../persist/fixtures.js'

export type Issue = { id: string; title: string; likes?: number; [field: string]: unknown }

/** A server that answers when it is told to. */
export class Server {
  readonly requests: { args: any[]; key: string; signal: AbortSignal; reply: ReturnType<typeof deferred> }[] = []

  request({ idempotencyKey: key, signal }, ...args: unknown[]) {
    const reply = deferred()
    this.requests.push({ args, key, signal, reply })
    return reply.promise
  }
  /** Answers the latest request, once that has been made. */
  async answer(result?: unknown) {
    await flush()
    this.requests.at(-1)!.reply[result instanceof Error ? 'reject' : 'resolve'](result)
    await flush()
  }
  fail = () => this.answer(new Error('offline'))
  reject = (message = 'not allowed') => this.answer(new RejectedError(message))
}

export class Issues extends entityLeaf<Issue>({ initial: { a: { id: 'a', title: 'A', likes: 0 } } }) {
  constructor(readonly server: Server) {
    super()
  }
  @ActionCommand() liked(id: string) {
    this.row(id)!.likes!++
  }
  @ActionCommand() run(body: (issues: Issues) => unknown) {
    body(this)
  }
  @ActionCommand({ external: true }) received(rows) {
    this.upsert(rows)
  }
  @ActionMutation({ optimistic: 'update', result: 'upsert' }) async edit(id: string, fields: Partial<Issue>) {
    return this.server.request(this.task, id, fields)
  }
  @ActionMutation({ optimistic: 'add', result: 'upsert' }) async create(issue: Issue) {
    return this.server.request(this.task, issue)
  }
  @ActionMutation({ optimistic: 'liked', timeout: 500, retryDelay: (attempt) => attempt * 100 }) async like(
    id: string,
  ) {
    return this.server.request(this.task, id)
  }
  @ActionMutation() async ping(value?: unknown) {
    return this.server.request(this.task, value)
  }
}

export class Screen extends ActionFactory.of({ shown: 0, note: '' }) {
  @ActionCommand() countIssues() {
    this.draft.shown = this.peer(Issues).all.length
  }
}

export function createApp(server = new Server(), options = {}, leaves = {}) {
  const errors: any[] = []
  const store = new ObservableStore({
    leaves: { issues: new Issues(server), screen: Screen, theme: valueLeaf(''), outbox: Outbox, ...leaves },
    onError: (error) => errors.push(error),
    ...options,
  })
  return { store, server, errors, ...store.actions }
}

/** Fakes the time and collects the warnings. Gives each test a localStorage, whose tabs hear of each other at `settle`. */
export function withOutbox() {
  const { warn } = console
  let shared: SharedStorage
  const world = {
    clock: undefined as unknown as ReturnType<typeof fakeTime>,
    warnings: [] as string[],
    openTab(server = new Server(), { leaves = { issues: true, outbox: true } as object, more = {}, ...options } = {}) {
      const app = createApp(server, {}, more)
      const view = new StorageView(shared)
      const { saved, reports } = view.page.run(() => attach(app.store, view, leaves, options))
      const close = () => (view.page.leave(), view.close(), saved.stop())
      return { ...app, view, saved, reports, close }
    },
    async settle() {
      for (let round = 0; round < 5; round++) {
        await world.clock.tickAsync(1)
        shared.deliverAll()
      }
      await flush()
    },
    get stored() {
      return shared.text ?? ''
    },
    set stored(text: string) {
      shared.text = text
    },
  }
  beforeEach(() => {
    world.clock = fakeTime()
    world.warnings = []
    console.warn = (text) => world.warnings.push(text)
    shared = new SharedStorage()
  })
  afterEach(() => {
    console.warn = warn
    world.clock.uninstall()
  })
  return world
}
