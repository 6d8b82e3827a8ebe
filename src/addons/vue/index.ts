/** @module leafdux/vue */

import type { ActionFactory, AnyStore } from '../../index.js'

export { useStatus } from './use-status.js'
export { useValue } from './use-value.js'

// Vue's types map over whatever `reactive` holds, which would strip a class of its private members.
declare module '@vue/reactivity' {
  interface RefUnwrapBailTypes {
    leafdux: AnyStore | ActionFactory<unknown, unknown>
  }
}
