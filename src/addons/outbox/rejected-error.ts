/** Throw this from a mutation that the server will never take. The mutation is rolled back, where any other error is retried. */
export class RejectedError extends Error {
  override name = 'RejectedError'
}
