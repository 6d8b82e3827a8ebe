import { scenariosFor } from './queue.js'
import { openWith } from './store.js'

export const { call, drain, push } = scenariosFor(openWith(Object.fromEntries))
