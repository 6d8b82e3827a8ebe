import { isFunction, isObject } from '../../errors/check-options.js'
import { ActionThunk as CoreThunk, Promised as corePromised, type ThunkOptions } from '../../index.js'
import type { Unchecked } from './unchecked.js'

type Body = (this: { leaf(): string }, ...args: unknown[]) => unknown

/** A standard decorator, and one for `experimentalDecorators`, of a method that may return anything. */
export interface AnyMethodDecorator {
  (method: (...args: never[]) => unknown, context: ClassMethodDecoratorContext<Unchecked, Unchecked>): void
  (prototype: object, name: string, descriptor: PropertyDescriptor): void
}

/** Writes a thunk as a function of Redux's `dispatch` and `getState`. Return it from an `@ActionThunk()` method. */
export function Promised<T>(
  body: (dispatch: (action: Unchecked) => Unchecked, getState: () => Unchecked) => T | PromiseLike<T>,
): Promise<T> {
  return corePromised(body)
}

/**
 * The core's `ActionThunk`, for a method that may also return `(dispatch, getState) => result`, or the fields of a
 * message to dispatch to its leaf reducer.
 */
export function ActionThunk(options?: ThunkOptions<Unchecked[]>): AnyMethodDecorator
export function ActionThunk(...options: unknown[]): unknown {
  const record = (CoreThunk as (...args: unknown[]) => (...args: unknown[]) => void)(...options)

  return (target: object, context: ClassMethodDecoratorContext | string, descriptor?: PropertyDescriptor) => {
    record(target, context, descriptor)
    if (typeof context === 'object') return asCoreThunk(target as Body, context.name as string)
    descriptor!.value = asCoreThunk(descriptor!.value as Body, context)
    // Compiled decorators define the method from its descriptor afterwards, but `decorate()` does not.
    Object.defineProperty(target, context, descriptor!)
    return undefined
  }
}

/** Another name for `ActionThunk`. */
export const ActionPromise: typeof ActionThunk = ActionThunk

function asCoreThunk(body: Body, name: string): Body {
  return function (...args) {
    const result = body.apply(this, args)
    if (isFunction(result)) return corePromised(result)
    if (isObject(result) && isFunction(result.then)) return result
    const leaf = this.leaf()
    return corePromised((dispatch) =>
      dispatch({ type: `${leaf}.${name}`, leaf, args, ...(isObject(result) && result) }),
    )
  }
}
