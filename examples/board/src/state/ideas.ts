import { ActionCommand, ActionFactory, ActionThunk } from 'leafdux'
import { Offline } from './connection.js'

/** Ideas for tasks, which come from the server. Whether a search is running or has failed is the thunk's status. */
export class Ideas extends ActionFactory.of({ found: [] as string[] }) {
  @ActionThunk({ concurrency: 'latest', debounce: 200, timeout: 5000 })
  async search(query: string) {
    const { signal, wait } = this.task
    const response = await wait(this.peer(Offline).fetch('ideas', { q: query.trim() }, { signal }))
    if (!response.ok) throw new Error(`The server answered ${response.status}.`)
    this.receive(await wait(response.json()))
  }

  @ActionCommand()
  receive(found: string[]) {
    this.draft.found = found
  }
}
