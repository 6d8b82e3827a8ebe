import { ActionCommand, ActionFactory, ActionThunk } from 'leafdux'
import { Outage } from './outage.js'

/** Ideas for tasks, which come from the server. Whether a search is running or has failed is the thunk's status. */
export class Ideas extends ActionFactory.of({ found: [] as string[] }) {
  @ActionThunk({ concurrency: 'latest', debounce: 200, timeout: 5000 })
  async search(query: string) {
    const { signal, wait } = this.task
    const parameters = new URLSearchParams({ q: query.trim(), outage: String(this.peer(Outage).state) })
    const response = await wait(fetch(`/api/ideas?${parameters}`, { signal }))
    if (!response.ok) throw new Error(`The server answered ${response.status}.`)
    this.receive(await wait(response.json()))
  }

  @ActionCommand()
  receive(found: string[]) {
    this.draft.found = found
  }
}
