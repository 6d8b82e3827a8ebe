/** For tests that make thousands of failures on purpose, where mapping their stacks to the source would take most of the time. */
export function withoutStacks() {
  const { stackTraceLimit } = Error
  beforeEach(() => void (Error.stackTraceLimit = 0))
  afterEach(() => void (Error.stackTraceLimit = stackTraceLimit))
}
