// Some mistakes surface as a TypeError of the engine's, which says what happened but not why.

/** Adds the remedy to an error that a command ran into, where one is known. */
export function addRemedy(error: unknown, type: string): void {
  if (!(error instanceof TypeError) || error.message.includes('[leafdux]')) return
  const remedy = /read.?only|not extensible|frozen|Cannot delete/i.test(error.message)
    ? 'wrote to something that is not drafted: this.state, a value that it inserted, or plain data inside an Immutable value. Write through this.draft, or replace the value with a changed copy.'
    : /private (member|field|method)/i.test(error.message) &&
      'used a copy of an object with #private state. List its class in the "atomic" option of the store.'
  if (remedy) Reflect.set(error, 'message', `${error.message}\n[leafdux] Perhaps ${type} ${remedy}`)
}
