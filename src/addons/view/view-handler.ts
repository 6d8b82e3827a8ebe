import { mistake } from '../../errors/mistake.js'
import { type Fields, kindOf } from '../../values/kind.js'
import type { ViewType } from './definitions.js'
import { INDEX, PARENT, ROOT, TYPE } from './symbols.js'
import { behind, unwrap, viewed } from './unwrap.js'

/** The views that have been made in one place, by their type and value, so that each keeps its identity. */
export type ViewCache = WeakMap<ViewType, WeakMap<object, object>>

const isInteger = (key: PropertyKey): boolean => typeof key === 'string' && /^(0|-?[1-9]\d*)$/.test(key)

/** An array's own searches would compare views, and so never find a plain item. */
const searches = new Map<PropertyKey, unknown>(
  (['includes', 'indexOf', 'lastIndexOf'] as const).map((name) => [
    name,
    function (this: unknown, item: unknown, ...from: [number?]) {
      return (behind(this) as unknown[])[name](behind(item), ...from)
    },
  ]),
)

// Node prints a proxy's target without asking its handler.
const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** The view of a value. A primitive, such as the `null` of a missing child, is given as it is. */
export function viewOf(type: ViewType, given: unknown, cache: ViewCache, parent?: ViewHandler): unknown {
  const value = behind(given)
  if (Object(value) !== value) return value
  let views = cache.get(type)
  if (!views) cache.set(type, (views = new WeakMap()))
  let view = views.get(value as object)
  if (!view) views.set(value as object, (view = new ViewHandler(type, value as Fields, parent).view))
  return view
}

export function notViewable(type: ViewType, value: unknown): Error {
  return mistake('not-viewable', type.name, value)
}

/** The traps of one view. */
class ViewHandler implements ProxyHandler<object> {
  readonly view: object
  readonly #type: ViewType
  readonly #value: Fields
  readonly #parent: object | undefined
  readonly #root: object
  #children: ViewCache | undefined

  constructor(type: ViewType, value: Fields, parent: ViewHandler | undefined) {
    const kind = kindOf(value)
    if (kind !== 'object' && kind !== 'array' && kind !== 'instance') throw notViewable(type, value)
    // A proxy may not answer differently from a frozen target, so its target is a stand-in for the value.
    this.view = new Proxy(Object.assign(kind === 'array' ? [] : {}, { [INSPECT]: () => value }), this)
    this.#type = type
    this.#value = value
    this.#parent = parent?.view
    this.#root = parent ? parent.#root : this.view
    viewed.set(this.view, value)
  }

  get(_: object, key: PropertyKey): unknown {
    if (key === ROOT) return this.#root
    if (key === PARENT) return this.#parent
    if (key === TYPE) return this.#type.name
    const member = this.#type.members.get(key)
    if (member?.get) return member.get.call(this.view)
    if (member?.value) return member.value
    return (Array.isArray(this.#value) && searches.get(key)) || this.#read(key)
  }

  set(_: object, key: PropertyKey, assigned: unknown): boolean {
    const setter = this.#type.members.get(key)?.set
    if (setter) setter.call(this.view, assigned)
    else {
      this.#requireData(key)
      // Not Reflect.set, so that frozen state refuses with its own error, and in sloppy code too.
      this.#value[key] = unwrap(assigned)
    }
    return true
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    // A member is not stored, so there is nothing to delete unless it stands in front of data.
    if (!Object.hasOwn(this.#value, key)) this.#requireData(key)
    return delete this.#value[key]
  }

  defineProperty(_: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    this.#requireData(key)
    const plain = 'value' in descriptor ? { ...descriptor, value: unwrap<unknown>(descriptor.value) } : descriptor
    return Reflect.defineProperty(this.#value, key, plain)
  }

  has(_: object, key: PropertyKey): boolean {
    return this.#isDeclared(key) || key in this.#value
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.#value)
  }

  getOwnPropertyDescriptor(standIn: object, key: PropertyKey): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(this.#value, key)
    // Of all properties, the stand-in has only an array's length, and nothing else may be called non-configurable.
    const configurable = !(Array.isArray(standIn) && key === 'length')
    return own && { value: this.#read(key), enumerable: own.enumerable, writable: true, configurable }
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.#value)
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.#value, prototype)
  }

  preventExtensions(): never {
    throw mistake('frozen-view', this.#type.name)
  }

  #read(key: PropertyKey): unknown {
    const { children } = this.#type
    const type = children.get(key) ?? (isInteger(key) ? children.get(INDEX) : undefined)
    const child = this.#value[key]
    return type ? viewOf(type, child, (this.#children ??= new WeakMap()), this) : child
  }

  #isDeclared(key: PropertyKey): boolean {
    return key === ROOT || key === PARENT || key === TYPE || this.#type.members.has(key)
  }

  #requireData(key: PropertyKey): void {
    if (!this.#isDeclared(key)) return
    const subject = `${this.#type.name}.${String(key)}`
    throw mistake('read-only-member', subject)
  }
}
