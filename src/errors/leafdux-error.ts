/** An error that leafdux itself raises. Match on `code`, which is stable; the message is for people. */
export class LeafduxError extends Error {
  override name = 'LeafduxError'
  /** What went wrong, as listed in `docs/errors.md`. */
  readonly code: string

  /** @param subject Where it went wrong, such as `todos.add`. */
  constructor(code: string, subject: string, explanation?: string, options?: ErrorOptions) {
    super(`[leafdux] ${code} (${subject})${explanation ? `: ${explanation}` : ''}`, options)
    this.code = code
  }
}
