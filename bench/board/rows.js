import { row, target } from '../row.js'

const inPage = row('board', 'counted', 'µs', { contenders: ['leafdux'] })

export const tables = {
  board: {
    click: inPage('A click among 10,000 tasks: all script, with its render and its save', 'click', 10_000),
    largeClick: inPage('The same among 100,000', 'click', 100_000),
    setItem: inPage('One `localStorage.setItem(…, JSON.stringify(tasks))` of 10,000', 'setItem', 10_000),
  },
}

export const targets = [target('A click on the board, against one `setItem` of its tasks', 'click', 0.25, 'setItem')]
