import { describe } from './describe.js'
import { type Expected, explainArgument, explainOption } from './expected.js'
import { LeafduxError } from './leafdux-error.js'

// Only development code reads this table, so bundlers drop it from production builds.
const explanations = {
  aborted: () => 'The run was cancelled. Tell this from a failure with isAbort(error).',
  'async-change': () =>
    'The change must call its actions before it returns, and give no promise. Do the waiting in the request.',
  'async-command': () =>
    'A command must finish before it returns. Do the waiting in an @ActionThunk() and call the command from there.',
  'bad-action': (got: string) =>
    `A method's action carries its arguments as an array in "payload", but this one has ${got}. Build it with creatorOf(method).`,
  'bad-argument': explainArgument,
  'bad-decorator': () =>
    'Action decorators go on instance methods, and @Computed() on an instance getter or method, with a plain name: not on a field, a static, a #private member or a symbol.',
  'bad-factory': (got: string) => `Expected a subclass of ActionFactory or an instance of one, but got ${got}.`,
  'bad-host': () =>
    'host(reducer, middleware) must return a Redux store that holds that reducer at the key given as "at". Middleware, enhancers and DevTools are set up on the host, and "at" needs a host.',
  'bad-key': (got: string) => `A leaf's key must be a non-empty string other than "__proto__", but it is ${got}.`,
  'bad-option': explainOption,
  'bad-path': (got: string) =>
    `Expected an array of keys or a dotted string, but got ${got}. Only observe() takes ANY, and only observe() and select() take a selector.`,
  'bad-row': (got: string) =>
    `A row must be an object, and its id a string or a finite number, but got ${got}. If the id is not in the "id" field, give entityLeaf the option "id".`,
  'bad-state': (got: string) =>
    `A leaf's state cannot be undefined (use null) or the promise of an async function, and an Immutable one cannot become a plain object, but this is ${got}. Return the next state from every branch, and change Immutable values with their own methods.`,
  'cannot-queue': () =>
    "A mutation's arguments are saved until it is sent, and one of these cannot be, as this error's cause says. Pass plain data, or give persist() a codec that knows the class.",
  'cannot-revive': (got: string) =>
    `The class that the initial state has here cannot be rebuilt from ${got}. Pass an instance of it, or carry the state with leafdux/codec instead of JSON. To export and import Sets and Maps in DevTools, give the store devtools: { serialize: true }.`,
  'changed-id': (got: string) => `A row's id cannot change, but it became ${got}. Remove the row and add a new one.`,
  'command-returned-value': (got: string) =>
    `A command writes to this.draft, but this one returned ${got}. Assign it to a field of this.draft, or use @ActionReducer() and return (state) => nextState.`,
  'computed-cycle': () =>
    'These computed values read each other in a circle, so none of them has a value. Move what they share into another one.',
  'draft-outside-command': () =>
    'this.draft exists only while an @ActionCommand() of this leaf runs. Read this.state, or move the write into a command.',
  'duplicate-action': () =>
    'Two classes that share this leaf have different methods of this name, which would share one action type. Rename one.',
  'duplicate-key': () => 'A plain reducer already has this key. Give each leaf and reducer a key of its own.',
  'frozen-draft': () =>
    "Immer and Redux Toolkit's helpers do not write to this draft, but make a frozen copy of it, and a draft cannot be frozen. Give them current(draft) and assign what they return, or call them in an @ActionReducer().",
  'hidden-member': () =>
    'A field of this name hides a decorated member or one of ActionFactory. Rename the field, or mark it "declare".',
  'inside-commit': () =>
    'Reducers, commands and onCommit listeners cannot dispatch, start thunks or change the store. Call this from a thunk, a plain method or an observer.',
  'inside-updater': () =>
    "An action was called from inside its own leaf's (state) => … function, whose result would overwrite it. Call it before returning that function.",
  'invalid-value': (got: string) => `validate() refused ${got}.`,
  'leaf-mismatch': (got: string) => `leaf() returns ${got}. Mount the factory at that key, or remove the override.`,
  'missing-parentheses': () => 'This decorator must be called, as in @ActionReducer().',
  'mounted-twice': () => 'This factory instance is already mounted. Mount its class, or a new instance.',
  'no-outbox': () => "A mutation waits in an Outbox. Add one to the store's leaves, as in { outbox: Outbox }.",
  'no-peer': (got: string) => `No mounted factory was made by ${got} or a subclass. Mount one in the same store.`,
  'no-replace-reducer': () => 'The store builds its own root reducer. Add or replace a leaf with mount(key, factory).',
  'no-setter': (got: string) =>
    `The command assigned to ${got}, which has a getter but no setter. Change the fields that the getter reads, or add a setter.`,
  'no-updater': (got: string) =>
    `An @ActionReducer() must return (state) => nextState, but this returned ${got}. To write to this.draft, use @ActionCommand().`,
  'not-a-thunk': (got: string) => `Expected an @ActionThunk() method of a factory in this store, but got ${got}.`,
  'not-an-action': (got: string) =>
    `Expected an @ActionReducer() or @ActionCommand() method of a mounted factory, but got ${got}.`,
  'not-draftable': (got: string) =>
    `The state is ${got}, which can only be replaced whole. Use @ActionReducer(), or keep it in an object.`,
  'not-mounted': () =>
    'This factory is in no store. List it in "leaves" or call mount(key, factory), and use it from store.actions. In the classic form, override leaf() and call createObservableStore() first.',
  'observer-loop': () =>
    'Observers keep answering one another with actions. Make one of them dispatch only when there is something left to do.',
  'stale-draft': () =>
    'A draft was used after it ended. A draft ends with its command, or when a reducer replaces the state of its leaf: read this.draft again.',
  'stray-draft': () =>
    'A draft was used as a key or a member in an Immutable value, or put in a frozen object, where it cannot be replaced with its value. Use current(draft) there.',
  'task-outside-thunk': () =>
    'this.task and Promised() work only in an @ActionThunk(), before its first await or after an await wait(…). Start with: const { signal, wait } = this.task',
  timeout: (got: string) => `The attempt took longer than its timeout of ${got} ms.`,
  'two-outboxes': (got: string) => `A store has one Outbox, and this one has had its own at ${got}.`,
  'two-peers': (got: string) =>
    `More than one mounted factory was made by ${got} or a subclass. Ask for a subclass that only one of them has.`,
  'unknown-key': () => 'The store has no leaf at this key.',
  'unknown-mutation': (got: string) =>
    `The outbox holds a call of this method, which no mounted factory has, and later mutations wait behind it. Mount its factory, or restore the method if it was renamed, or call outbox.discard(${got}).`,
}

/** Builds one of the core's errors. `received` is the offending value, which the development message names. */
export function mistake(
  code: keyof typeof explanations,
  subject: string,
  received?: unknown,
  expected?: Expected,
): LeafduxError {
  const explanation =
    process.env.NODE_ENV !== 'production' ? explanations[code](describe(received), subject, expected) : undefined
  return new LeafduxError(code, subject, explanation)
}
