import { readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'

const PAGE = 'docs/performance.md'

export const markdownTable = ([head, ...rows]) =>
  [head, head.map((_, column) => (column ? '--:' : '--')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n')

/** Prints each part, and with `--write` also puts it between its markers on the page. */
export async function publish(parts) {
  const options = { ...(await resolveConfig(PAGE)), filepath: PAGE }
  console.log(await format(Object.values(parts).join('\n\n'), options))
  if (!process.argv.includes('--write')) return
  let page = readFileSync(PAGE, 'utf8')
  for (const [name, text] of Object.entries(parts)) {
    const markers = new RegExp(`(<!-- ${name} -->).*?(<!-- end -->)`, 's')
    if (!markers.test(page)) throw new Error(`${PAGE} has no place marked for ${name}`)
    page = page.replace(markers, (_, start, end) => `${start}\n\n${text}\n\n${end}`)
  }
  writeFileSync(PAGE, await format(page, options))
}
