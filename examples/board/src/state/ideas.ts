import { ActionCommand, ActionFactory, ActionThunk } from 'leafdux'

interface IdeasState {
  /** Asks the server to fail, so that there is an error to look at. */
  outage: boolean
  found: string[]
}

/** Ideas for tasks, which come from the server. Whether a search is running or has failed is the thunk's status. */
export class Ideas extends ActionFactory.of<IdeasState>({ outage: false, found: [] }) {
  @ActionThunk({ concurrency: 'latest', debounce: 200, timeout: 5000 })
  async search(query: string) {
    const { signal, wait } = this.task
    const parameters = new URLSearchParams({ q: query.trim(), outage: String(this.state.outage) })
    const response = await wait(fetch(`/api/ideas?${parameters}`, { signal }))
    if (!response.ok) throw new Error(`The server answered ${response.status}.`)
    this.receive(await wait(response.json()))
  }

  @ActionCommand()
  receive(found: string[]) {
    this.draft.found = found
  }

  @ActionCommand()
  simulateOutage(outage: boolean) {
    this.draft.outage = outage
  }
}
