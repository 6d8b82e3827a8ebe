// npm start -- [a JSON file like books.json]
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ANY, ObservableStore } from 'leafdux'
import type { Middleware, UnknownAction } from 'redux'
import { Reader, Shelf } from './leaves.js'

const printActions: Middleware = () => (next) => (action) => {
  const { type, payload } = action as UnknownAction
  console.log(`action   ${type} ${JSON.stringify(payload) ?? ''}`.trimEnd())
  return next(action)
}

const store = new ObservableStore({ leaves: { shelf: Shelf, reader: Reader }, middleware: [printActions] })
const { shelf, reader } = store.actions

store.observe(['shelf', ANY, 'copies'], (next, previous, { path }) => {
  console.log(`  heard  ${path.join('.')}: ${previous ?? 'none'} -> ${next}`)
})
store.observe(['reader', 'loans'], (loans) => console.log(`  heard  reader.loans: ${loans.join(', ')}`))

// npm runs a script in the package's folder, and keeps the one that it was called from in INIT_CWD.
const [given] = process.argv.slice(2)
const path = given ? resolve(process.env.INIT_CWD ?? '.', given) : fileURLToPath(new URL('books.json', import.meta.url))

try {
  await shelf.load(path)
} catch (error) {
  console.error((error as Error).message)
  process.exit(1)
}

for (const title of shelf.available.slice(0, 3)) {
  try {
    reader.borrow(title)
  } catch (error) {
    console.log(`  failed ${(error as Error).message}, so neither leaf changed`)
  }
}
console.log(`On the shelf: ${shelf.available.join(', ') || 'nothing'}`)
