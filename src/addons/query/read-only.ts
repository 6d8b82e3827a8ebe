import { WRITERS } from '../../values/copy.js'

const locked: PropertyDescriptor = {
  value() {
    throw new TypeError("Cannot change a query's result")
  },
}

/** Freezes a result in development, as state is: every caller gets the same one. Its rows are left as they are. */
export function readOnly<Result extends object>(result: Result): Result {
  if (process.env.NODE_ENV !== 'production') {
    for (const writer of WRITERS)
      if (result instanceof Map && writer in result) Object.defineProperty(result, writer, locked)
    Object.freeze(result)
  }
  return result
}
