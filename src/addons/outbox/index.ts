/** @module leafdux/outbox */

export { ActionMutation, type MutationDecorator, type MutationOptions } from './action-mutation.js'
export { Outbox, type QueuedMutation } from './outbox.js'
export { RejectedError } from './rejected-error.js'
