import { mistake } from '../../errors/mistake.js'
import { ActionFactory as CoreFactory } from '../../index.js'
import type { ActionMessage } from './messages.js'
import { isCurrentDispatch } from './store-provider.js'

/** The core's `ActionFactory`, with the method by which TypeDux's thunks reach their own actions. */
export abstract class ActionFactory<S, Message = ActionMessage<S>> extends CoreFactory<S, Message> {
  /** This same factory, given the `dispatch` of the store that it already uses. Any other is an error. */
  withDispatcher(dispatch: (action: never) => unknown, _getState?: () => unknown): this {
    if (isCurrentDispatch(dispatch)) return this
    throw mistake('foreign-store', `${this.leaf()}.withDispatcher`, undefined, 'foreignDispatch')
  }
}
