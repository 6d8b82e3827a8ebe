// Named as the platform names them, so that code which knows `fetch`'s errors knows these.

import { mistake } from './mistake.js'

export const abortError = (subject: string): Error => Object.assign(mistake('aborted', subject), { name: 'AbortError' })

export const timeoutError = (subject: string, timeout: number | undefined): Error =>
  Object.assign(mistake('timeout', subject, timeout), { name: 'TimeoutError' })
