/** @module leafdux/react */

export { createStoreContext, type StoreContext, type StoreContextOptions } from './create-store-context.js'
export type { ProviderProps } from './provider.js'
export { useActionHandler } from './use-action-handler.js'
export { useStatus } from './use-status.js'
export { useValue } from './use-value.js'
