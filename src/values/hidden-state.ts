// An instance may keep state outside its fields: in `#private` fields, or in the WeakMaps and closures that compilers
// turn those into. Nothing at run time shows such state, so this goes by what is known about the class.

import { shallowCopy } from './copy.js'
import { copyAs } from './keys.js'
import { type Fields, kindOf } from './kind.js'

/** `fields` is known to be all the state that there is, `hidden` is known not to be, and `unknown` could be either. */
export type StateLocation = 'fields' | 'hidden' | 'unknown'

/** By prototype. It is a fact about a class, and so is shared by every store. */
const locations = /* @__PURE__ */ new WeakMap<object, StateLocation>()

/** Notes that the program relies on a copy of this class's fields being a whole instance, as drafts and the codec do. */
export function noteCopiedByFields(prototype: object): void {
  locations.set(prototype, 'fields')
}

/** An instance of the model's class that has those fields, and nothing else. */
export function instanceFrom<T extends object>(model: T, fields: object): T {
  noteCopiedByFields(Object.getPrototypeOf(model) as object)
  return copyAs(model, fields)
}

/** Where an instance keeps its state. Arrays, Maps and Sets count as instances if they are of a subclass. */
export function stateLocationOf(value: object): StateLocation {
  const prototype = Object.getPrototypeOf(value) as object
  let location = locations.get(prototype)
  if (!location) locations.set(prototype, (location = examine(value)))
  return location
}

function examine(value: object): StateLocation {
  const prototypes: object[] = []
  for (let above = Reflect.getPrototypeOf(value); above; above = Reflect.getPrototypeOf(above)) prototypes.push(above)
  const userPrototypes = prototypes.slice(0, kindOf(value) === 'instance' ? -1 : -2)
  const membersOf = (owner: object): [PropertyKey, TypedPropertyDescriptor<unknown>][] =>
    Reflect.ownKeys(owner).map((key) => [key, Object.getOwnPropertyDescriptor(owner, key)!])
  const code = (owners: object[]): ReturnType<typeof membersOf> =>
    owners
      .flatMap(membersOf)
      .filter(([key, { get, value }]) => key !== 'constructor' && (get || typeof value === 'function'))

  if (userPrototypes.length === 0) return 'fields'
  // A function in a field stays tied to the instance that made it, so a copy would read that one's state.
  if (code([value]).some(([, { get }]) => !get)) return 'hidden'
  const members = code([value, ...userPrototypes])
  const copy = shallowCopy(value)
  if (members.some(([key, { get }]) => get && !canRead(copy, key) && canRead(value, key))) return 'hidden'
  // Only the code of a class can read what it hides.
  return members.length + code(userPrototypes.map(({ constructor }) => constructor)).length > 0 ? 'unknown' : 'fields'
}

function canRead(value: object, key: PropertyKey): boolean {
  try {
    return (value as Fields)[key] !== undefined
  } catch {
    return false
  }
}
