/** In a type's definition: names the type of the values at integer keys. */
export const INDEX: unique symbol = Symbol.for('leafdux.INDEX')

/** On a view: the view that `wrap` returned. */
export const ROOT: unique symbol = Symbol.for('leafdux.ROOT')

/** On a view: the view that it was read from, or `undefined` for the root. */
export const PARENT: unique symbol = Symbol.for('leafdux.PARENT')

/** On a view: the name of its type. */
export const TYPE: unique symbol = Symbol.for('leafdux.TYPE')
