import { checkOptions, isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { ActionFactory, type Initial } from './action-factory.js'
import { ActionReducer } from './action-reducer.js'
import { bindingOf } from './binding.js'
import { decorate } from './decorate.js'
import { RECOMPUTE } from './recompute.js'

/** The factory that `valueLeaf` makes. */
export interface ValueLeaf<S> extends ActionFactory<S> {
  /** The action that replaces the state. */
  set(value: S): void
  /** Calls `set` with what the function makes of the present state. A replay runs the function again. */
  update(change: (state: Readonly<S>) => S): void
}

/** The options of `valueLeaf`. */
export interface ValueLeafOptions<S> {
  /** Makes it an error to set a value for which this returns `false`. */
  validate?: (value: S) => boolean
}

/** A ready factory class for a leaf that is only ever replaced whole. */
export function valueLeaf<S>(initial: Initial<S>, options: ValueLeafOptions<NoInfer<S>> = {}): new () => ValueLeaf<S> {
  checkOptions('valueLeaf', options, { validate: isFunction })
  const { validate } = options

  class Value extends ActionFactory.of<S>(initial) {
    set(value: S): () => S {
      if (validate && !validate(value)) throw mistake('invalid-value', `${this.leaf()}.set`, value)
      return () => value
    }

    update(change: (state: Readonly<S>) => S): void {
      const binding = bindingOf(this)!
      const compute = (): [S] => [change(this.state)]
      const args = compute()
      if (binding.requireLeaf('update').store.commits.isHeard)
        Object.defineProperty(args, RECOMPUTE, { value: compute })
      binding.requireMember('set').call(args)
    }
  }
  return decorate(Value, { set: ActionReducer() })
}
