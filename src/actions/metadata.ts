import { defineMetadata, getMetadata, getOwnMetadata } from 'reflect-metadata/no-conflict'
import { mistake } from '../errors/mistake.js'
import type { Leaf, Member } from './leaf.js'

export type Body = (this: object, ...args: unknown[]) => unknown

/** Where a decorated member is put to work. */
export interface Site {
  readonly factory: object
  readonly leaf: Leaf
  /** `<key>.<name>` */
  readonly type: string
  readonly body: Body
}

/** What a decorator records. It carries its own behaviour, so that bundlers drop that of decorators not in use. */
export interface MemberSpec {
  readonly kind: 'reducer' | 'command' | 'thunk' | 'computed'
  /** The other action types that it runs for. */
  readonly on?: readonly string[]
  attach(site: Site): Member
}

interface Recorded extends MemberSpec {
  readonly order: number
}

const SPEC = 'leafdux:member'
let decorated = 0

/** Makes a decorator that serves as a standard one and under `experimentalDecorators`. */
export function createDecorator(spec: MemberSpec): (...args: never[]) => void {
  const expected = spec.kind === 'computed' ? 'getter' : 'method'

  return (target: unknown, context: DecoratorContext | PropertyKey | undefined, descriptor?: PropertyDescriptor) => {
    const recorded: Recorded = { ...spec, order: ++decorated }
    if (typeof context === 'object') {
      const { name } = context
      if (context.kind !== expected || context.static || context.private || typeof name !== 'string') {
        throw mistake('bad-decorator', String(name))
      }
      // A standard decorator is not told its class, and another decorator may replace the function, so it records on
      // each instance. A subclass's initializers run after its parent's, and so take their place.
      context.addInitializer(function (this: unknown) {
        defineMetadata(SPEC, recorded, this as object, name)
      })
    } else {
      const body: unknown = descriptor && Reflect.get(descriptor, expected === 'getter' ? 'get' : 'value')
      if (typeof target !== 'object' || typeof context !== 'string' || typeof body !== 'function') {
        throw mistake('bad-decorator', String(context))
      }
      defineMetadata(SPEC, recorded, target!, context)
    }
  }
}

/** Throws if a decorator factory was itself applied as the decorator, which hands it a target and a name. */
export function requireParentheses([, context]: unknown[]): void {
  if (context === undefined) return
  const name: unknown = typeof context === 'object' ? (context as DecoratorContext).name : context
  throw mistake('missing-parentheses', String(name))
}

/** How the nearest class that decorates this member has decorated it. */
export function specOf(factory: object, name: string): MemberSpec | undefined {
  const standard = getOwnMetadata(SPEC, factory, name) as Recorded | undefined
  const classic = getMetadata(SPEC, Object.getPrototypeOf(factory) as object, name) as Recorded | undefined
  // Where a family of classes mixes both ways of decorating, the later decoration is the subclass's.
  return standard && classic && classic.order > standard.order ? classic : (standard ?? classic)
}
