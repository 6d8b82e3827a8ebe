// What the codec adds to devalue's format. Saved text depends on every name here, so none can change.

/** How many containers may lie one inside another. Both directions recurse, and must stop before the stack does. */
export const DEEPEST = 256

export const CLASS_TAG = 'class:'
export const COLLECTION_TAG = 'Immutable.'

/** The built-in objects that hold no other values, by the tags that devalue gives them. */
export const BUILT_INS: ReadonlySet<string> = /* @__PURE__ */ new Set([
  'Date',
  'RegExp',
  'URL',
  'URLSearchParams',
  'ArrayBuffer',
  'DataView',
  'Int8Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
])
