// A proxy has no trap for `===`, so development reads a callback's source to tell whether it compares drafts.

const FIRST_PARAMETER = /^(?:async\b\s*)?(?:function\b[^(]*)?\(?\s*([\w$]+)/
const COMPARISON = /(typeof\s+)?([\w$.\]'"]+)\s*[!=]==?\s*((?:[\w$.[('"]|\?\.)+)/g
const LITERAL = /^(null|undefined|void|\d.*)$|['"]$/

/** Whether it compares anything by identity. */
export const comparesAnything = (callback: unknown): boolean =>
  /[!=]=\s*(?!=|\s|null|undefined|void)|\.(includes|has|indexOf|is)\(/.test(String(callback))

/** Whether it compares its first parameter itself with what may be an object. */
export function comparesItsRow(callback: unknown): boolean {
  const source = String(callback)
  const row = FIRST_PARAMETER.exec(source)?.[1]
  return [...source.matchAll(COMPARISON)].some(
    ([, isTypeof, left, right]) =>
      !isTypeof && ((left === row && !LITERAL.test(right!)) || (right === row && !LITERAL.test(left!))),
  )
}
