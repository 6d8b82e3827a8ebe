/** Calls the function in a microtask. */
export function nextTick(callback: () => void): void {
  queueMicrotask(callback)
}
