import { type Steps, Turns } from './steps.js'

/** By key alone, since two objects may wrap one storage. */
const turnsByKey = /* @__PURE__ */ new Map<string, Turns>()

/** Runs the steps in turn with all others for that key: in this process, and in other tabs where there are Web Locks. */
export function* locked<T>(key: string, steps: Steps<T>): Steps<T> {
  const turns = turnsByKey.get(key) ?? new Turns()
  turnsByKey.set(key, turns)
  try {
    return yield* turns.inTurn(withWebLock(`leafdux:${key}`, steps))
  } finally {
    if (!turns.busy) turnsByKey.delete(key)
  }
}

function* withWebLock<T>(name: string, steps: Steps<T>): Steps<T> {
  const locks = typeof navigator === 'undefined' ? undefined : (navigator as Partial<Navigator>).locks
  if (!locks) return yield* steps
  let release: (() => void) | undefined
  yield new Promise<void>((proceed) => {
    const hold = (): Promise<void> => new Promise((resolve) => ((release = resolve), proceed()))
    // A sandboxed frame is refused locks, and saving without one is better than not saving.
    locks.request(name, hold).catch(() => proceed())
  })
  try {
    return yield* steps
  } finally {
    release?.()
  }
}
