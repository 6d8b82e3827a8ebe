// What each option and argument takes. Only development code reads this, so bundlers drop it from production builds.

const A_FUNCTION = 'a function'
const A_FLAG = 'true or false'
const A_NAME = 'a non-empty string'
const A_DELAY = 'milliseconds from 0 to 2147483647'
const A_COUNT = 'a whole number above 0, or Infinity'

/** By name, or by the whole subject where a name means more than one thing. */
const options: Readonly<Record<string, string>> = {
  abortOnError: A_FLAG,
  at: 'the key at which the host holds the reducer',
  atomic: 'an array of classes',
  classes: 'a plain object of classes, by the names to store them under',
  codec: 'an object with stringify and parse',
  concurrency: "'parallel', 'latest', 'queue' or 'share'",
  debounce: A_DELAY,
  defaultTimeout: 'milliseconds above 0, up to 2147483647',
  devtools: "true, false, or an object of DevTools' options",
  enableMetrics: A_FLAG,
  exclude: 'an array of paths',
  executionMode: "'sequential', 'parallel' or 'race'",
  external: A_FLAG,
  filter: 'a plain object',
  freeze: A_FLAG,
  from: 'an object such as { key }',
  groupWithin: 'milliseconds, from 0 up',
  handlerIds: 'an array of ids',
  id: A_NAME,
  ignore: 'an action type, a creator such as creatorOf(method), or an array of them, or a predicate',
  immutable: "the module 'immutable'",
  initial: 'a plain object, a Map, or an Immutable Map or OrderedMap, of rows by id',
  key: 'a string or a number, beside debounce or throttle',
  leaves: 'an object of factories, by key',
  limit: A_COUNT,
  max: 'a number, no lower than min',
  maxConcurrentActions: A_COUNT,
  maxLength: 'a number of characters above 0',
  metadata: 'a plain object',
  middleware: 'an array of middleware',
  min: 'a number',
  name: A_NAME,
  on: 'an action type, a creator such as creatorOf(method), or an array of them. A creator can be undefined in an import cycle: give its type instead',
  once: A_FLAG,
  optimistic: 'the name of an @ActionReducer() or @ActionCommand() method of the same factory',
  priority: 'a number, or in a filter { min, max }',
  reducers: 'an object of reducers, by key',
  result: 'the name of an @ActionReducer() or @ActionCommand() method of the same factory',
  retries: 'a whole number, from 0 up',
  retryDelay: 'milliseconds from 0 to 2147483647, or a function that gives them',
  signal: 'an AbortSignal',
  state: 'a plain object, with a key for each leaf',
  storage: 'an object with getItem, setItem and removeItem, or a function that gives one',
  throttle: 'milliseconds from 0 to 2147483647, and no debounce beside it',
  timeout: 'milliseconds above 0, up to 2147483647',
  validate: 'a predicate or, for a saved leaf, a Standard Schema',
  version: 'a whole number',
  'entityLeaf: id': A_FUNCTION,
  'thunk: key': A_FUNCTION,
}

const store = 'an ObservableStore'

const argumentsBySubject: Readonly<Record<string, string>> = {
  attach: store,
  createHistory: store,
  createObservableStore: 'an array of factories and leaf reducers',
  decorate: 'an object of decorators, by the names of the members',
  defineAction: 'an action type, as a non-empty string',
  load: 'a plain object of states, by key',
  'optimistic: owner': 'a mounted factory or a store',
  persist: store,
  setDebugMode: A_FLAG,
  subscribe: 'a function, or an object with next',
  'useActionHandler: options': 'an object of options',
  'useActionHandler: register': 'an ActionRegister',
  'useStatus: store': store,
  'useValue: store': store,
  wrap: 'a plain object of types, by name',
}

const lookUp = (table: Readonly<Record<string, string>>, key: string): string | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined

const nameIn = (subject: string): string => subject.slice(subject.lastIndexOf(' ') + 1)

/** What is not listed takes a function. `names` are those of the options, where the argument is an object of them. */
export function explainArgument(got: string, subject: string, names?: readonly string[]): string {
  const wanted = names ? `an object of options (${names.join(', ')})` : lookUp(argumentsBySubject, subject)
  return `Expected ${wanted ?? A_FUNCTION}, but got ${got}.`
}

/** What is not listed takes a function. `names` are those of the options, where the one that was given is none of them. */
export function explainOption(got: string, subject: string, names?: readonly string[]): string {
  const name = nameIn(subject)
  if (!names) return `Expected ${lookUp(options, subject) ?? lookUp(options, name) ?? A_FUNCTION}, but got ${got}.`
  const [nearest] = [...names].sort((a, b) => distance(name, a) - distance(name, b))
  return `There is no such option. Did you mean "${nearest}"? The options are ${names.join(', ')}.`
}

/** How many letters have to be added, dropped or changed. */
function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index)
  for (const [line, letter] of Array.from(from.toLowerCase()).entries()) {
    const next = [line + 1]
    for (const [column, other] of Array.from(to.toLowerCase()).entries()) {
      next.push(Math.min(row[column]! + Number(letter !== other), row[column + 1]! + 1, next[column]! + 1))
    }
    row = next
  }
  return row[to.length]!
}
