import { isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import type { Leaf, Member } from './leaf.js'
import { defineMetadata, getMetadata, getOwnMetadata } from './reflection.js'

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
  readonly external?: boolean | undefined
  attach(site: Site): Member
}

interface Recorded extends MemberSpec {
  readonly order: number
}

const SPEC = 'leafdux:member'
/** Numbers the decorations in the order in which they were made. Classes are decorated before there is any store. */
let decorated = 0

/** The one argument of a decorator in the dialect of 2018, which Turbopack emits. */
interface Element {
  readonly key: unknown
  readonly placement: string
  readonly descriptor: PropertyDescriptor
}

const isElement = (target: unknown, context: unknown): target is Element =>
  context === undefined && isObject(target) && 'placement' in target && 'descriptor' in target

/** Makes a decorator that serves as a standard one, under `experimentalDecorators`, and in the dialect of 2018. */
export function createDecorator(spec: MemberSpec): (...args: never[]) => void {
  const takesGetter = spec.kind === 'computed'
  const requireMember = (isOnPrototype: boolean, name: unknown, descriptor?: PropertyDescriptor): string => {
    const body: unknown = descriptor?.value ?? (takesGetter && descriptor?.get)
    if (isOnPrototype && typeof name === 'string' && typeof body === 'function') return name
    throw mistake('bad-decorator', String(name))
  }

  return (target: unknown, context: DecoratorContext | PropertyKey | undefined, descriptor?: PropertyDescriptor) => {
    const recorded: Recorded = { ...spec, order: ++decorated }
    if (isElement(target, context)) {
      const name = requireMember(target.placement === 'prototype', target.key, target.descriptor)
      return {
        ...target,
        finisher: (owner: { prototype: object }) => defineMetadata(SPEC, recorded, owner.prototype, name),
      }
    }
    if (typeof context === 'object') {
      const { name } = context
      const isMember = context.kind === 'method' || (takesGetter && context.kind === 'getter')
      if (!isMember || context.static || context.private || typeof name !== 'string') {
        throw mistake('bad-decorator', String(name))
      }
      // A standard decorator is not told its class, and another decorator may replace the function, so it records on
      // each instance. A subclass's initializers run after its parent's, and so take their place.
      context.addInitializer(function (this: unknown) {
        defineMetadata(SPEC, recorded, this as object, name)
      })
    } else
      defineMetadata(SPEC, recorded, target as object, requireMember(typeof target === 'object', context, descriptor))
    return undefined
  }
}

/** Throws if a decorator factory was itself applied as the decorator, which hands it a member. */
export function requireParentheses([target, context]: unknown[]): void {
  const name = isElement(target, context) ? target.key : isObject(context) ? context.name : context
  if (name !== undefined) throw mistake('missing-parentheses', String(name as PropertyKey))
}

/** How the nearest class that decorates this member has decorated it. */
export function specOf(factory: object, name: string): MemberSpec | undefined {
  const standard = getOwnMetadata(SPEC, factory, name) as Recorded | undefined
  const classic = getMetadata(SPEC, Object.getPrototypeOf(factory) as object, name) as Recorded | undefined
  // Where a family of classes mixes both ways of decorating, the later decoration is the subclass's.
  return standard && classic && classic.order > standard.order ? classic : (standard ?? classic)
}
