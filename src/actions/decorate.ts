import { isFunction, isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import type { Class } from '../values/kind.js'
import { ActionFactory, type FactoryOf } from './action-factory.js'

/** Applies decorators without decorator syntax: `decorate(Todos, { add: ActionCommand() })`. Returns the class. */
export function decorate<Factory extends Class<FactoryOf>>(
  factory: Factory,
  decorators: { [Name in keyof InstanceType<Factory>]?: (...args: never[]) => void | undefined },
): Factory {
  const prototype: unknown = (factory as Class | undefined)?.prototype
  if (!(prototype instanceof ActionFactory)) throw mistake('bad-factory', 'decorate', factory)
  if (!isObject(decorators)) throw mistake('bad-argument', 'decorate', decorators)
  for (const [name, decorator] of Object.entries(decorators)) {
    if (!isFunction(decorator)) throw mistake('bad-argument', `decorate: ${name}`, decorator)
    decorator(prototype, name, findDescriptor(prototype, name))
  }
  return factory
}

function findDescriptor(owner: object, name: string): PropertyDescriptor | undefined {
  if (owner === ActionFactory.prototype) return undefined
  return Object.getOwnPropertyDescriptor(owner, name) ?? findDescriptor(Object.getPrototypeOf(owner) as object, name)
}
