import { type Creator, createCreator } from '../actions/creators.js'

/** What the store's own actions carry. */
export interface KeysPayload {
  readonly keys: readonly string[]
}

/** The options of `store.load`. */
export interface LoadOptions {
  /** Marks a change that was made elsewhere, as on a server. Undo leaves it in place, and keeps its steps. */
  external?: boolean
}

/** The creators of the store's own actions, by which middleware and add-ons can recognise them. */
export interface StoreActions {
  readonly mount: Creator<'@@leafdux/mount', string[], KeysPayload>
  readonly unmount: Creator<'@@leafdux/unmount', string[], KeysPayload>
  readonly load: Creator<
    '@@leafdux/load',
    [state: Readonly<Record<string, unknown>>, options?: LoadOptions],
    KeysPayload & { readonly state: Readonly<Record<string, unknown>>; readonly external?: true }
  >
  /** `all` marks a reset of everything, which also drops the state that waits for a leaf. */
  readonly reset: Creator<'@@leafdux/reset', string[], KeysPayload & { readonly all: boolean }>
}

/** The creators of the actions that `mount`, `unmount`, `load` and `reset` dispatch. */
export const storeActions: StoreActions = {
  mount: /* @__PURE__ */ createCreator('@@leafdux/mount', (...keys) => ({ keys })),
  unmount: /* @__PURE__ */ createCreator('@@leafdux/unmount', (...keys) => ({ keys })),
  load: /* @__PURE__ */ createCreator('@@leafdux/load', (state, options) => ({
    keys: Object.keys(state),
    state,
    ...(options?.external && { external: true }),
  })),
  reset: /* @__PURE__ */ createCreator('@@leafdux/reset', (...keys) => ({ keys, all: keys.length === 0 })),
}

/** Whether a value is one of the store's own actions. Under a host, `meta.at` says which store it is meant for. */
export function isStoreAction(action: unknown): action is { type: string; meta?: { at?: string } } {
  const type = (action as { type?: unknown } | null | undefined)?.type
  // The first character rules out nearly every other action at less cost.
  return typeof type === 'string' && type[0] === '@' && type.startsWith('@@leafdux/')
}
