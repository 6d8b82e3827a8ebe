import { ActionFactory, creatorOf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { ActionRegister } from 'leafdux/pipeline'
import { query } from 'leafdux/query'
import { createStoreContext } from 'leafdux/react'
import * as typedux from 'leafdux/typedux'
import { wrap } from 'leafdux/view'
import { useValue } from 'leafdux/vue'
import { createElement } from 'react'
import { entries } from './entries'
import { createStore } from './store'

const released: Record<string, { values: string[] }> = require('./exports.json')

test.each(Object.entries(entries))('%s has its exports', (name, entry) => {
  expect(
    Object.keys(entry)
      .filter((key) => key !== 'default')
      .sort(),
  ).toEqual(released[name].values.sort())
})

test('actions, thunks and undo', async () => {
  const store = createStore()
  const history = createHistory(store, { leaves: ['todos'] })
  const { todos } = store.actions
  globalThis.fetch = jest.fn().mockResolvedValue({ json: async () => ['Feed the cat'] })
  todos.add('Water the plants')
  await todos.download()
  expect(todos.remaining).toBe(2)
  todos.clear()
  history.undo()
  expect(store.get('todos.items.1.text')).toBe('Feed the cat')
})

test('a spy stands for its method', async () => {
  const store = createStore()
  const { todos } = store.actions
  jest.spyOn(todos, 'add')
  jest.spyOn(todos, 'download')
  globalThis.fetch = jest.fn().mockResolvedValue({ json: async () => [] })
  const run = todos.download()
  expect([store.status(todos.download).pending, creatorOf(todos.add).type]).toEqual([true, 'todos.add'])
  await run
})

test('saved state', async () => {
  const texts = new Map<string, string>()
  const storage = {
    getItem: (key: string) => texts.get(key) ?? null,
    setItem: (key: string, text: string) => void texts.set(key, text),
    removeItem: (key: string) => void texts.delete(key),
  }
  const [first, second] = [createStore(), createStore()]
  const saved = persist(first, { storage, key: 'app', leaves: { todos: true } })
  first.actions.todos.add('Water the plants')
  await saved.stop()
  await persist(second, { storage, key: 'app', leaves: { todos: true } }).stop()
  expect(second.actions.todos.remaining).toBe(1)
})

test('the codec', () => {
  const codec = createCodec()
  const value = new Map([['at', new Date(0)]])
  expect(codec.parse(codec.stringify(value))).toEqual(value)
})

test('a query, a view and a pipeline', async () => {
  expect(query((row: number) => row > 1).count()([1, 2, 3])).toBe(2)
  expect(wrap({ Row: { kind: () => 'row' } }, 'Row', { id: 1 }).kind()).toBe('row')
  const [register, handler] = [new ActionRegister<{ save: number }>(), jest.fn()]
  register.register('save', handler)
  await register.dispatch('save', 1)
  expect(handler).toHaveBeenCalledTimes(1)
})

test("TypeDux's classes are made from the same copy", () => {
  expect(typedux.ActionFactory.prototype).toBeInstanceOf(ActionFactory)
})

test('React', () => {
  // React's server renderer needs this, and Jest's jsdom environment takes it away.
  Object.assign(globalThis, { TextEncoder: require('node:util').TextEncoder })
  const { renderToString }: typeof import('react-dom/server') = require('react-dom/server.node')
  const { Provider, useValue } = createStoreContext(createStore)
  const Count = () => useValue('todos.items.length')
  expect(renderToString(createElement(Provider, {}, createElement(Count)))).toBe('0')
})

test('Vue', () => {
  const store = createStore()
  const count = useValue(store, 'todos.items.length')
  store.actions.todos.add('Water the plants')
  expect(count.value).toBe(1)
})
