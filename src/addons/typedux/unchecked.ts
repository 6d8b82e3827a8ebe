/** What TypeDux leaves untyped. Code that was written against it reads such values without narrowing them. */
// oxlint-disable-next-line no-explicit-any -- with `unknown`, that code would stop compiling
export type Unchecked = any
