/** One of the user's functions, `(row, ...parameters)`. */
export type Callback = (...args: unknown[]) => unknown

export interface Sort {
  readonly value: Callback
  /** 1 for ascending, -1 for descending. */
  readonly sign: number
}

/** What a query is to compute. */
export interface Plan {
  readonly where: Callback | undefined
  readonly sorts: readonly Sort[]
  readonly groupsOf: ((row: unknown, parameters: unknown[]) => unknown[]) | undefined
  /** A callback stands for the sum of what it returns. */
  readonly ending: 'keys' | 'rows' | 'count' | Callback
}
