import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { eachGroup, oneGroup } from './entry.js'
import type { Callback, Plan } from './plan.js'
import type { QueryBuilder } from './query-types.js'
import { Runner } from './runner.js'

/**
 * Starts a query over the rows for which `where(row, ...parameters)` holds, or over all rows. Go on with `sortBy` and
 * `groupBy`, and end in `keys()`, `rows()`, `count()` or `sum(value)`. Every callback must be pure.
 */
export function query<Row = unknown, Parameters extends unknown[] = []>(
  where?: (row: Row, ...parameters: Parameters) => unknown,
): QueryBuilder<Row, Parameters>
export function query(where?: unknown): unknown {
  return builderOf({ where: where === undefined ? where : callback('query', where), sorts: [], groupsOf: undefined })
}

function builderOf(steps: Omit<Plan, 'ending'>): Record<keyof QueryBuilder<unknown>, unknown> {
  const end = (ending: Plan['ending'], sorts: Plan['sorts']) => {
    const runner = new Runner({ ...steps, sorts, ending })
    return (rows: unknown, ...parameters: unknown[]) => runner.run(rows, parameters)
  }
  const group = (subject: string, given: unknown, toGroups: typeof oneGroup) => {
    if (steps.groupsOf) throw mistake('bad-argument', subject, given, 'secondGroup')
    return builderOf({ ...steps, groupsOf: toGroups(callback(subject, given)) })
  }

  return {
    sortBy(value: unknown, direction: unknown = 'asc') {
      if (direction !== 'asc' && direction !== 'desc')
        throw mistake('bad-argument', 'query.sortBy', direction, 'direction')
      const sort = { value: callback('query.sortBy', value), sign: direction === 'asc' ? 1 : -1 }
      return builderOf({ ...steps, sorts: [...steps.sorts, sort] })
    },
    groupBy: (value: unknown) => group('query.groupBy', value, oneGroup),
    groupByEach: (values: unknown) => group('query.groupByEach', values, eachGroup),
    keys: (extra: unknown) => end(bare('keys', extra), steps.sorts),
    rows: (extra: unknown) => end(bare('rows', extra), steps.sorts),
    // A total has no order.
    count: (extra: unknown) => end(bare('count', extra), []),
    sum: (value: unknown) => end(callback('query.sum', value), []),
  }
}

function callback(subject: string, value: unknown): Callback {
  if (!isFunction(value)) throw mistake('bad-argument', subject, value, 'rowCallback')
  return value
}

/** `count(predicate)` reads as if it would work, and would count every row. */
function bare(ending: 'keys' | 'rows' | 'count', extra: unknown): Plan['ending'] {
  if (extra !== undefined) throw mistake('bad-argument', `query.${ending}`, extra, 'extraArgument')
  return ending
}
