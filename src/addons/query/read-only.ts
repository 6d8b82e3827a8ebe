const locked: PropertyDescriptor = {
  value() {
    throw new TypeError("Cannot change a query's result")
  },
}

/** Freezes a result in development, as state is: every caller gets the same one. Its rows are left as they are. */
export function readOnly<Result extends object>(result: Result): Result {
  if (process.env.NODE_ENV !== 'production') {
    if (result instanceof Map) Object.defineProperties(result, { set: locked, delete: locked, clear: locked })
    Object.freeze(result)
  }
  return result
}
