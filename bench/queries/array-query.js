import { scenariosFor } from './board.js'
import { byQuery, inArray, openWith } from './store.js'

export const { tick } = scenariosFor(openWith(inArray, byQuery))
