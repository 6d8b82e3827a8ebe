import { scenariosFor } from './board.js'
import { byScan, inArray, openWith } from './store.js'

export const { tick } = scenariosFor(openWith(inArray, byScan))
