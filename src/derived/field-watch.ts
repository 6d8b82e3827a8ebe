// In development, finds the computed values that read a field of their factory which is later assigned. A field is no
// part of the state, so nothing would tell them.

import { warnOnce } from '../errors/warn-once.js'
import type { Fields } from '../values/kind.js'

/** Watches the fields of one factory on behalf of one of its computed members. */
export class FieldWatch {
  readonly #factory: Fields
  readonly #type: string
  readonly #isMethod: (value: unknown) => boolean
  /** The fields that the member has read, with the values that it saw. */
  readonly #seen = new Map<string, unknown>()
  /** A field that the member assigns itself is its own memo or counter. */
  readonly #assigned = new Set<string>()

  constructor(factory: object, type: string, isMethod: (value: unknown) => boolean) {
    this.#factory = factory as Fields
    this.#type = type
    this.#isMethod = isMethod
  }

  check(): void {
    for (const [name, value] of this.#seen) {
      const field = Object.getOwnPropertyDescriptor(this.#factory, name)
      if (this.#assigned.has(name) || field?.get || Object.is(field?.value, value)) continue
      warnOnce(
        this,
        `${this.#type} is computed from this.${name}, which has been assigned since, so its cached result may be out of date. Keep that value in the state, or pass it as an argument.`,
      )
    }
  }

  /** Runs the member's body with an accessor in the place of each field. A proxy could not reach `#private` ones. */
  during<T>(body: () => T): T {
    const factory = this.#factory
    const watched = Object.keys(factory).flatMap((name) => {
      const field = Object.getOwnPropertyDescriptor(factory, name)!
      return field.configurable && field.writable !== false && !this.#isMethod(field.value) ? [{ name, field }] : []
    })
    for (const { name, field } of watched) Object.defineProperty(factory, name, this.#accessorFor(name, field))
    try {
      return body()
    } finally {
      for (const { name, field } of watched)
        if (Object.hasOwn(factory, name)) Object.defineProperty(factory, name, field)
    }
  }

  /** The field is an accessor already where another member that is being watched has called this one. */
  #accessorFor(name: string, field: PropertyDescriptor): PropertyDescriptor {
    return {
      get: () => {
        const value: unknown = field.get ? field.get.call(this.#factory) : field.value
        this.#seen.set(name, value)
        return value
      },
      set: (value: unknown) => {
        this.#assigned.add(name)
        if ('value' in field) field.value = value
        else field.set?.call(this.#factory, value)
      },
    }
  }
}
