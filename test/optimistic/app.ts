import {
  $type,
  ActionCommand,
  ActionFactory,
  ActionReducer,
  ActionThunk,
  defineAction,
  ObservableStore,
  optimistic,
  valueLeaf,
} from 'leafdux'
import { deferred, flush } from '../support/time.js'

export const commented = defineAction('server/commented', $type<{ id: string; text: string }>())

export class Posts extends ActionFactory.of([] as { id: string; title: string; likes: number; comments: string[] }[]) {
  @ActionCommand() add(id: string) {
    if (!this.state.some((post) => post.id === id)) this.draft.unshift({ id, title: '', likes: 0, comments: [] })
  }

  @ActionReducer() remove(id: string) {
    return (posts) => posts.filter((post) => post.id !== id)
  }

  @ActionCommand() like(id: string) {
    this.#find(id).likes++
  }

  @ActionCommand() retitle(id: string, title: string) {
    this.#find(id).title = title
  }

  @ActionCommand({ on: commented }) comment({ payload }: ReturnType<typeof commented>) {
    this.#find(payload.id).comments.push(payload.text)
  }

  @ActionThunk({ concurrency: 'queue' }) async save(reply: Promise<unknown>) {
    return this.task.wait(reply)
  }

  #find(id: string) {
    const post = this.draft.find((post) => post.id === id)
    if (!post) throw new Error(`No post ${id}`)
    return post
  }
}

export class Stats extends ActionFactory.of({ posts: 0 }) {
  @ActionCommand() count() {
    this.draft.posts = this.peer(Posts).state.length
  }
}

export class Clock extends ActionFactory.of({ ticks: 0 }) {
  /** Impure, as a reducer that reads the time is. */
  runs = 0

  @ActionReducer() tick() {
    return () => ({ ticks: ++this.runs })
  }
}

export function createApp(options = {}) {
  const errors: any[] = []
  const store = new ObservableStore({
    leaves: { posts: Posts, stats: Stats, clock: Clock, n: valueLeaf(0) },
    reducers: { likes: (count: number = 0, { type }: { type: string }) => count + Number(type === 'posts.like') },
    onError: (error, context) => errors.push({ error, ...context }),
    ...options,
  })

  /** Makes a change, and gives the means to settle its request. */
  function attempt(change: () => void) {
    const reply = deferred()
    const promise = optimistic(store, change, () => reply.promise)
    promise.catch(() => {})
    return { confirm: () => (reply.resolve(), flush()), refuse: () => (reply.reject(new Error('403')), flush()) }
  }
  return { store, errors, attempt, ...store.actions }
}
