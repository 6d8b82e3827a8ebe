import type { UnknownAction } from 'redux'
import type { StorePort } from '../../store/port.js'
import type { ThunkStore } from '../../tasks/runs.js'
import { Thunk } from '../../tasks/thunk.js'
import type { AttemptOptions } from '../../timing/attempts.js'
import type { Entry } from './queue.js'

/** A mutation method of a mounted factory. */
export interface Mutation extends Required<Pick<AttemptOptions, 'timeout' | 'retryDelay'>> {
  /** The types of its two actions. */
  readonly optimistic: string | undefined
  readonly result: string | undefined
  readonly store: ThunkStore
  send(args: unknown[]): unknown
}

/** The calls of a mutation method. Each is a run that lasts until its mutation has left the queue, so nothing cancels it. */
export class MutationThunk extends Thunk {
  declare mutation: Mutation

  override cancel(): void {}

  override cancelOthers(): void {}
}

export function mutationOf(port: StorePort, type: string): Mutation | undefined {
  const thunk = port.memberOf(type)?.thunk
  return thunk instanceof MutationThunk ? thunk.mutation : undefined
}

/** The action that shows an entry's effect, if it has one. */
export function actionOf(port: StorePort, entry: Entry): UnknownAction | undefined {
  if (entry.kind !== 'mutation') return entry.kind === 'action' ? entry.action : undefined
  const type = mutationOf(port, entry.type)?.optimistic
  return type === undefined ? undefined : { type, payload: entry.args }
}
