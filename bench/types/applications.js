// One application, written with leafdux and with Redux Toolkit. Each function gives its files by name.
// Both have the same state types, the same ten actions for each leaf, a call of each, and five watched values.

const range = (count) => Array.from({ length: count }, (_, index) => index)

const stateOf = (n) => `
export interface Item${n} { id: number; text: string; done: boolean; tags: string[] }
export interface State${n} {
  items: Item${n}[]
  byName: Record<string, Item${n}>
  filter: 'all' | 'done' | 'only${n}'
  selected: number | null
  settings: { title: string; view: { page: number; size${n}: number } }
}
const initialState: State${n} = {
  items: [], byName: {}, filter: 'all', selected: null, settings: { title: '', view: { page: 0, size${n}: 10 } },
}`

/** An action either writes to a draft or returns the next state. `value` is its argument, and `sample` one to pass. */
const actionsOf = (n) => [
  {
    name: 'add',
    type: `Item${n}`,
    sample: `{ id: 1, text: '', done: false, tags: [] }`,
    write: (s) => `${s}.items.push(value)`,
  },
  {
    name: 'remove',
    type: 'number',
    sample: '1',
    write: (s) => `${s}.items = ${s}.items.filter((item) => item.id !== value)`,
  },
  {
    name: 'finish',
    type: 'number',
    sample: '1',
    write: (s) => `for (const item of ${s}.items) if (item.id === value) item.done = true`,
  },
  { name: 'tag', type: 'string', sample: `'new'`, write: (s) => `${s}.items[0]?.tags.push(value)` },
  { name: 'forget', type: 'string', sample: `'old'`, write: (s) => `delete ${s}.byName[value]` },
  { name: 'rename', type: 'string', sample: `'title'`, write: (s) => `${s}.settings.title = value` },
  { name: 'turn', type: 'number', sample: '1', write: (s) => `${s}.settings.view.page += value` },
  { name: 'resize', type: 'number', sample: '20', write: (s) => `${s}.settings.view.size${n} = value` },
  { name: 'show', type: `State${n}['filter']`, sample: `'done'`, next: '({ ...state, filter: value })' },
  { name: 'choose', type: 'number | null', sample: 'null', next: '({ ...state, selected: value })' },
]

const watchedOf = (n) => [
  { path: `['leaf${n}', 'filter']`, selector: `leaf${n}.filter`, use: 'next.length' },
  { path: `['leaf${n}', 'items', 0, 'text']`, selector: `leaf${n}.items[0]?.text`, use: 'next?.length' },
  {
    path: `['leaf${n}', 'settings', 'view', 'size${n}']`,
    selector: `leaf${n}.settings.view.size${n}`,
    use: 'next + 1',
  },
  { path: `'leaf${n}.settings.title'`, selector: `leaf${n}.settings.title`, use: 'next.length' },
  { path: `'leaf${n}.byName.first.done'`, selector: `leaf${n}.byName.first?.done`, use: '!next' },
]

const lines = (items, toLine) => items.map(toLine).join('\n')

export function leafdux(leaves) {
  const method = (n, { name, type, write, next }) =>
    write
      ? `@ActionCommand() ${name}(value: ${type}) { ${write('this.draft')} }`
      : `@ActionReducer() ${name}(value: ${type}) { return (state: State${n}) => ${next} }`
  const files = {
    'store.ts': `import { ObservableStore } from 'leafdux'
      ${lines(range(leaves), (n) => `import { Leaf${n} } from './leaf${n}.js'`)}
      export const store = new ObservableStore({ leaves: { ${lines(range(leaves), (n) => `leaf${n}: Leaf${n},`)} } })`,
  }
  for (const n of range(leaves)) {
    files[`leaf${n}.ts`] = `import { ActionCommand, ActionFactory, ActionReducer } from 'leafdux'
      ${stateOf(n)}
      export class Leaf${n} extends ActionFactory.of(initialState) {
        ${lines(actionsOf(n), (action) => method(n, action))}
      }`
    files[`use${n}.ts`] = `import { store } from './store.js'
      ${lines(actionsOf(n), ({ name, sample }) => `store.actions.leaf${n}.${name}(${sample})`)}
      ${lines(watchedOf(n), ({ path, use }) => `store.observe(${path}, (next) => console.log(${use}))`)}`
  }
  return files
}

export function toolkit(leaves) {
  const reducer = ({ name, type, write, next }) =>
    `${name}(state, { payload: value }: PayloadAction<${type}>) { ${write ? write('state') : `return ${next}`} },`
  const files = {
    // `watch` is the least that typed selectors can cost: it stands where an application has `useAppSelector`.
    'store.ts': `import { configureStore } from '@reduxjs/toolkit'
      ${lines(range(leaves), (n) => `import leaf${n} from './leaf${n}.js'`)}
      export const store = configureStore({ reducer: { ${lines(range(leaves), (n) => `leaf${n},`)} } })
      export type RootState = ReturnType<typeof store.getState>
      export declare function watch<T>(selector: (state: RootState) => T, listener: (next: T) => void): () => void`,
  }
  for (const n of range(leaves)) {
    const names = actionsOf(n).map(({ name }) => name)
    files[`leaf${n}.ts`] = `import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
      ${stateOf(n)}
      const slice = createSlice({ name: 'leaf${n}', initialState, reducers: { ${lines(actionsOf(n), reducer)} } })
      export const { ${names.join()} } = slice.actions
      export default slice.reducer`
    files[`use${n}.ts`] = `import { ${names.join()} } from './leaf${n}.js'
      import { store, watch } from './store.js'
      ${lines(actionsOf(n), ({ name, sample }) => `store.dispatch(${name}(${sample}))`)}
      ${lines(watchedOf(n), ({ selector, use }) => `watch((state) => state.${selector}, (next) => console.log(${use}))`)}`
  }
  return files
}
