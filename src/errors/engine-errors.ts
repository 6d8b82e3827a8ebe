// Some mistakes surface as a TypeError of the engine's, which says what happened but not why.

// Each engine has its own wording, and so has each compiler that stands in for #private fields.
const FROZEN =
  /read.?only|not extensible|frozen|(cannot|unable to) delete|no[nt].(writable|configurable)|cannot redefine/i
const PRIVATE = /private (member|field|method|accessor)|receiver must be an instance/i

/** Adds the remedy to an error that a command ran into, where one is known. */
export function addRemedy(error: unknown, type: string): void {
  if (!(error instanceof TypeError) || error.message.includes('[leafdux]')) return
  const remedy = FROZEN.test(error.message)
    ? 'wrote to something that is not drafted: this.state, a value that it inserted, or plain data inside an Immutable value. Write through this.draft, or replace the value with a changed copy.'
    : PRIVATE.test(error.message) &&
      'used a copy of an object with #private state. List its class in the "atomic" option of the store.'
  if (remedy) Reflect.set(error, 'message', `${error.message}\n[leafdux] Perhaps ${type} ${remedy}`)
}
