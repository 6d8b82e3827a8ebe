import { scenariosFor } from './board.js'
import { byScan, inMap, openWith } from './store.js'

export const { tick } = scenariosFor(openWith(inMap, byScan))
