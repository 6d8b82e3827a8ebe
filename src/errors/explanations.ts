// What each error code means. Only development code reads this, so bundlers drop it from production builds.

import { explainArgument, explainOption } from './expected.js'

export const explanations = {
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
    "A mutation's arguments are saved until it is sent, and one of these cannot be. Pass plain data, or give persist() a codec that knows the class.",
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
    'Observers keep dispatching in response to each other. Make one of them dispatch only when there is something left to do.',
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

  // React
  'bad-setup': (got: string) =>
    `It must return nothing or a function that undoes it, such as persist(…).stop, but returned ${got}.`,
  'no-provider': () => 'Render this component inside the Provider that the same createStoreContext call returned.',
  'not-a-store': (got: string) =>
    `Expected an ObservableStore, as the "store" prop or from the function given to createStoreContext, but got ${got}.`,
  'state-and-store': () => 'Give it "state" to make a store from, or a "store", but not both.',

  // Persistence
  'read-failed': () =>
    'The saved state could not be loaded. Nothing is written until it is; the next change tries again.',
  'write-failed': () => 'The storage refused the write. The next change or flush() tries again.',
  'too-large': () => 'The entry would be longer than maxLength, so it keeps what it had.',
  'clear-failed': () => 'The storage refused to remove the entry.',
  'storage-lost': () => 'What was saved has gone from the storage, and is written again from memory.',
  'newer-format': () => 'A newer release of leafdux wrote this entry, so it is neither loaded nor overwritten.',
  'newer-version': () => 'A higher version of this leaf was saved, so it is neither loaded nor overwritten.',
  unreadable: () => 'The saved text cannot be read. It moves to "kept" when it would be overwritten.',
  'not-migrated': () =>
    'An older version was saved and could not be migrated. It moves to "kept" when it would be overwritten.',
  'not-imported': () => 'The entry that "from" names cannot be imported. It stays where it is.',
  'not-saved': () => 'The state cannot be encoded, so this leaf keeps its last saved text.',
  'replay-failed': () => 'This action threw when it was run again over the saved state, so it was skipped.',
  stopped: () => 'The state has changed since stop(), and those changes are not saved.',

  // The codec
  'cannot-decode': () => 'The text is damaged, or not from this codec.',
  'cannot-encode': () => 'It could not be read.',
  'too-deep': (limit: string) => `Values nest at most ${limit} deep. Flatten this one.`,
  'unknown-class': () => 'The text holds a class of this name. Name it in createCodec({ classes }).',

  // The pipeline
  'async-condition': () => 'It must return its result at once, and no promise. Do the waiting in a handler.',
  'bad-controller': () => "Expected an unused controller from this register's createPipelineController().",

  // Views
  'bad-type': (got: string) => `A type is a plain object, but this is ${got}.`,
  'frozen-view': () => 'A view cannot be frozen or stored as state. Use unwrap(view).',
  'not-viewable': (got: string) => `A view needs an object or an array, but got ${got}.`,
  'read-only-member': () => 'This belongs to the type, and only a setter can change it.',
  'unknown-type': () => 'There is no such type.',

  // TypeDux
  'bad-reducer': (got: string) =>
    `Expected a leaf reducer, a function of the root, a factory, or a state with its key in "type", but got ${got}.`,
  'foreign-store': () =>
    "Pass a store that this entry's ObservableStore made. To watch or divert its actions, use addMiddleware().",
} satisfies Record<string, (got: string, subject: string, names?: readonly string[]) => string>
