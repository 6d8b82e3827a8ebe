import type { ObservableStore } from 'leafdux'
import { addressOf } from './connection.js'
import type { leaves } from './leaves.js'
import { size } from './size.js'

const RECONNECT_DELAY = 2000

/** Hears of other browsers' edits. Only one tab listens, and the others get the changes from what it saves. */
export function listenForPushes(store: ObservableStore<typeof leaves>, forgetSteps: () => void) {
  const { tasks, revision, offline, outbox } = store.actions
  let source: EventSource | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  /** For tasks that were saved before the board had a server, or that the server has lost. */
  function tellServer() {
    store.batch(() => {
      revision.set(0)
      tasks.sendDifferences(store.initial('tasks'), tasks.state)
    })
    forgetSteps()
  }

  function connect() {
    source?.close()
    clearTimeout(timer)
    if (revision.state === null) tellServer()
    if (offline.state) return
    source = new EventSource(addressOf('changes', { since: String(revision.state) }))
    source.onopen = () => outbox.pending.length > 0 && outbox.retry()
    source.onmessage = ({ data }) => tasks.pushed(JSON.parse(data))
    source.addEventListener('forgotten', () => (revision.set(null), connect()))
    // The browser would reconnect by itself, but with the revision that the first address had.
    source.onerror = () => {
      source?.close()
      timer = setTimeout(connect, RECONNECT_DELAY)
    }
  }

  // The lock is held until the tab closes. A page on an insecure origin has no locks, so there every tab listens.
  const listen = () => new Promise(() => store.observe('offline', connect, { immediate: true }))
  void (navigator.locks?.request(`pushes of ${size}`, listen) ?? listen())
}
