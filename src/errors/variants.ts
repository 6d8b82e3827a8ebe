// Explanations for the cases in which that of the code would not say enough. Only development code reads this, so bundlers
// drop it from production builds.

export const variants = {
  actionName: (got: string) => `Expected a name, but got ${got}.`,
  array: (got: string) => `Expected an array, but got ${got}.`,
  classEntry: () => 'Expected a class, a Record factory, or { class, encode, decode }.',
  className: () => 'A stored name is made of letters, digits and the signs _ $ @ . / : -',
  cycle: () => 'A cycle cannot pass through an Immutable value or a class with its own encode(). Refer by id.',
  direction: (got: string) => `The direction is "asc" or "desc", but got ${got}.`,
  encodeThrew: () => 'Its encode() threw.',
  enhancer: (got: string) => `Expected a store enhancer, but got ${got}.`,
  entryName: (got: string) => `Expected the name of an entry, as a non-empty string, but got ${got}.`,
  extraArgument: (got: string) =>
    `This takes no argument, but got ${got}. A condition goes to query(), and the rows go to the function that this returns.`,
  extraProperty: (got: string) => `The property ${got} of this value would be lost. Keep the two in an object.`,
  fields: (got: string) => `Expected an object of fields, but got ${got}.`,
  foreignDispatch: () =>
    'A factory dispatches only to the default store. Call its methods directly, or change that with setStoreProvider().',
  function: () => 'A function cannot be stored. Keep it out of the value.',
  groups: (got: string) =>
    `The callback must return a row's groups as an array or a Set, or null or undefined for none, but it returned ${got}. For one value, use groupBy.`,
  hiddenState: () => 'This class keeps state outside its own fields. Give it as { class, encode, decode }.',
  holes: () => 'Lists with over a million empty places cannot be stored. Use a Map for far indexes.',
  immutableModule: (name: string) => `An Immutable ${name.slice(1, -1)} needs the module: createCodec({ immutable }).`,
  keys: () => "Expected an array of one or more of the store's keys.",
  leafOptions: (got: string) => `Expected true, false or an object of options, but got ${got}.`,
  leafSettings: (got: string) => `Expected an object such as { settings: true }, but got ${got}.`,
  member: (got: string) => `Expected a type's name, a getter, a setter or a method, but got ${got}.`,
  mutationId: (got: string) => `Expected a mutation's id, but got ${got}.`,
  noOrder: (got: string) =>
    `The callback must return a string, number, bigint, boolean, Date, null or undefined, but it returned ${got}, which has no order. Return its id or name.`,
  notANumber: (got: string) => `The callback must return a number for every row, but it returned ${got}.`,
  patchable: (got: string) => `Expected an object, a class instance, or an Immutable Record or Map, but got ${got}.`,
  protoKey: () => 'A key named "__proto__" cannot be stored. Use a Map for such keys.',
  reducerList: () => 'Give a list of reducers to createObservableStore() instead.',
  replacedFactory: () => 'Replace a factory with mount(key, factory).',
  rootClass: (got: string) => `The third argument is the root's class, but it is ${got}. State comes fourth.`,
  rootFunction: (got: string) =>
    `A function among the reducers must return the root, a plain object, but one returned ${got}.`,
  rowCallback: (got: string) => `Expected a function (row, ...parameters), but got ${got}.`,
  rowKey: (got: string) => `Expected each row to have its own id as its key, but got ${got}.`,
  rows: (got: string) =>
    `The rows are an array, a plain object, a Map, or an Immutable Map, OrderedMap or List, but got ${got}.`,
  secondGroup: () => 'A query has one groupBy or groupByEach. To group by two values, return a string that joins them.',
  seq: () => 'A lazy Seq cannot be stored. Make it a List or a Map first.',
  stateClass: (got: string) => `Expected a state class, but got ${got}.`,
  string: (got: string) => `Expected a string, but got ${got}.`,
  symbol: () => 'A symbol cannot be stored. Keep it out of the value.',
  symbolKey: (got: string) => `The key ${got} cannot be stored. Use a string.`,
  thunkKey: (got: string) => `Expected a string or a number, but got ${got}.`,
  unknownBuiltIn: (got: string) =>
    `This is ${got}, whose class is not known. Name it in createCodec({ classes }), as { class, encode, decode }.`,
  unknownInstance: (got: string) => `This is ${got}, whose class is not known. Name it in createCodec({ classes }).`,
  unknownRecord: () => 'This Record is not known. Name its factory or class in createCodec({ classes }).',
} satisfies Record<string, (got: string) => string>
