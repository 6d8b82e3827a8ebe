// Timers fire at once for anything longer.
export const LONGEST_DELAY = 2 ** 31 - 1

const isDelay = (value: unknown): value is number => typeof value === 'number' && value >= 0 && value <= LONGEST_DELAY

/** Which values make sense for each of `AttemptOptions`. */
export const attemptRules = {
  timeout: (value: unknown): boolean => isDelay(value) && value > 0,
  retries: (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0,
  retryDelay: (value: unknown): boolean => typeof value === 'function' || isDelay(value),
}

/** Which values make sense for each of `PaceOptions`, beside the other options given. */
export const paceRules = (
  options: { readonly debounce?: unknown } | undefined,
): Record<'debounce' | 'throttle', (value: unknown) => boolean> => ({
  debounce: isDelay,
  throttle: (value) => isDelay(value) && options?.debounce === undefined,
})
