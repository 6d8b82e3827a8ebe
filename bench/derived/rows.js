import { row, target } from '../row.js'

export const names = { preact: "Preact's signals" }

const graph = row('derived', 'checkedWork', 'µs', { contenders: ['leafdux', 'mobx', 'preact'] })
const render = row('derived', 'update', 'µs', { contenders: ['leafdux', 'toolkit', 'mobx'] })
const alone = { contenders: ['leafdux'] }

export const tables = {
  derived: {
    chain: graph('An update through a chain of 50 getters', 'chain', 50),
    layers: graph('An update through 10 layers of 10', 'layers', 10),
    read1: graph('1,000 cached reads, with one leaf beneath', 'cachedReads', 1, alone),
    read100: graph('The same with 100 leaves', 'cachedReads', 100, alone),
    joined: render('An edit, with 200 components that each join a row with its owner', 'joined', 200),
  },
}

export const targets = [
  target('A chain of getters, against MobX', 'chain', 1, 'chain', ['mobx']),
  target('Layers of getters, against MobX', 'layers', 1, 'layers', ['mobx']),
  target('A cached read over 100 leaves, against one', 'read100', 1.5, 'read1'),
  target('Rows joined with their owners, against Toolkit with Reselect', 'joined', 0.5, 'joined', ['toolkit']),
]
