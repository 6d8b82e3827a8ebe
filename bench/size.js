// npm run size -- [--write]
// Prints the minified, gzipped production bundle of each entry, and fails if one is past its budget.
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { markdownTable, publish } from './publish.js'

const read = (file) => JSON.parse(readFileSync(file, 'utf8'))
const budgets = read('bench/size-budgets.json')
const { exports, peerDependencies } = read('package.json')

const CORE = 'ActionFactory, ActionReducer, ActionThunk, Computed, ObservableStore'
const entries = Object.keys(exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => `leafdux${entry.slice(1)}`)
const REACT = `export { ${CORE}, ActionCommand } from 'leafdux'; export { createStoreContext } from 'leafdux/react'`
const withReact = (names, entry) => `${REACT}; export { ${names} } from '${entry}'`
const applications = {
  leafdux: REACT,
  'leafdux, with `optimistic`': withReact('optimistic', 'leafdux'),
  'leafdux, with `createHistory`': withReact('createHistory', 'leafdux/history'),
  'leafdux, with `persist`': withReact('persist', 'leafdux/persist'),
  'leafdux, with `entityLeaf`': withReact('entityLeaf', 'leafdux/entities'),
  'leafdux, with the outbox': withReact('ActionMutation, Outbox, RejectedError', 'leafdux/outbox'),
  'leafdux, with `persist` and the outbox': `${withReact('persist', 'leafdux/persist')}; export * from 'leafdux/outbox'`,
  'Redux Toolkit and react-redux':
    "export { configureStore, createSlice, createAsyncThunk, createSelector } from '@reduxjs/toolkit'; export { Provider, useDispatch, useSelector } from 'react-redux'",
  'MobX and mobx-react-lite':
    "export { flow, makeAutoObservable, reaction } from 'mobx'; export { observer } from 'mobx-react-lite'",
  'Zustand and Immer': "export { create } from 'zustand'; export { immer } from 'zustand/middleware/immer'",
}
const ours = {
  'A React application': REACT,
  'A store with no commands': `export { ${CORE} } from 'leafdux'`,
  ...Object.fromEntries(entries.map((entry) => [`All of \`${entry}\``, `export * from '${entry}'`])),
}

function sizeOf(contents) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    external: [...Object.keys(peerDependencies), 'react-dom'],
    write: false,
  })
  return gzipSync(outputFiles[0].contents, { level: 9 }).length
}

const kilobytes = (bytes) => (bytes === undefined ? '' : `${(bytes / 1000).toFixed(1)} kB`)
const sizes = Object.entries({ ...ours, ...applications }).map(([name, contents]) => [name, sizeOf(contents)])
await publish({
  size: markdownTable([
    ['', 'size'],
    ...sizes.filter(([name]) => name in applications).map(([name, size]) => [name, kilobytes(size)]),
  ]),
  budgets: markdownTable([
    ['', 'size', 'budget'],
    ...sizes.filter(([name]) => name in ours).map(([name, size]) => [name, kilobytes(size), kilobytes(budgets[name])]),
  ]),
})

for (const [name, size] of sizes) {
  if (!(name in ours) || size <= budgets[name]) continue
  console.error(`${name} is ${size} bytes, and its budget in bench/size-budgets.json is ${budgets[name] ?? 'missing'}.`)
  process.exitCode = 1
}
