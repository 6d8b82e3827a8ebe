import { valueLeaf } from 'leafdux'
import { size } from './size.js'

/** Cuts every tab of this browser off from the server, so that there is something to try without pulling a cable. */
export class Offline extends valueLeaf(false) {
  /** `fetch`, for this board. */
  fetch(route: string, parameters: Record<string, string>, options: RequestInit) {
    if (this.state) return Promise.reject(new Error('You are offline.'))
    return fetch(addressOf(route, parameters), options)
  }
}

export const addressOf = (route: string, parameters: Record<string, string>) =>
  `/api/${route}?${new URLSearchParams({ ...parameters, tasks: String(size) })}`

/** The last of the server's changes that the tasks include. It is `null` until the server has been told of these tasks. */
export class Revision extends valueLeaf<number | null>(null) {}
