// A fast path for `forEachChange`. A command knows which keys of a large container it changed, and says so here, which
// spares the observers a scan. Notes hold earlier states, so each lasts only until the next command or microtask.

export interface Note {
  readonly previous: unknown
  readonly next: unknown
  /** Every key at which the two may differ, in any order and with repeats. */
  readonly keys: readonly unknown[]
  /** Whether no key was deleted, and so none can have moved to the end. */
  readonly keepsOrder: boolean
}

let notes: Note[] = []
let isTidying = false

export function forgetChanges(): void {
  if (notes.length > 0) notes = []
}

export function noteChanges(previous: unknown, next: unknown, keys: readonly unknown[], keepsOrder: boolean): void {
  if (notes.length < 16) notes.push({ previous, next, keys, keepsOrder })
  if (isTidying) return
  isTidying = true
  void Promise.resolve().then(() => {
    isTidying = false
    forgetChanges()
  })
}

export function knownChanges(previous: unknown, next: unknown): Note | undefined {
  for (const note of notes) if (note.next === next && note.previous === previous) return note
  return undefined
}
