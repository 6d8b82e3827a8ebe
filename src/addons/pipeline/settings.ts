import { checkOptions } from '../../errors/check-options.js'
import { attemptRules } from '../../timing/rules.js'
import { isFlag } from './handler.js'

/** What `configure` sets. */
export interface RegisterSettings {
  /** Milliseconds for each attempt of a handler, where neither it nor the dispatch has a `timeout`. */
  defaultTimeout: number | undefined
  /** How many runs may go at once. Further ones wait in order. The default is `Infinity`. */
  maxConcurrentActions: number
  /** Whether runs are counted and timed for the metrics. The default is true. */
  enableMetrics: boolean
}

/** The settings with those changes. One that is given as `undefined` goes back to its default. */
export function changeSettings(changes: Partial<RegisterSettings>, settings?: RegisterSettings): RegisterSettings {
  checkOptions('configure', changes, {
    defaultTimeout: attemptRules.timeout,
    maxConcurrentActions: (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
    enableMetrics: isFlag,
  })
  const { defaultTimeout, maxConcurrentActions = Infinity, enableMetrics = true } = { ...settings, ...changes }
  return { defaultTimeout, maxConcurrentActions, enableMetrics }
}
