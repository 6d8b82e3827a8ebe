import { readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'

const PAGES = ['docs/performance.md', 'docs/large-collections.md', 'bench/README.md']

export const markdownTable = ([head, ...rows]) =>
  [head, head.map((_, column) => (column ? '--:' : '--')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n')

/** The old table, with each row of the new one in the place of the row that has its title, or else at the end. */
function withRows(old, table) {
  const titleOf = (line) => line.split('|')[1]?.trim()
  const [head, rule, ...rows] = old.trim().split('\n')
  if (!rule || !table.startsWith('|')) return old.trim() || table
  const [newHead, , ...newRows] = table.split('\n')
  if (newHead.split('|').length !== head.split('|').length) throw new Error('--write needs a run of all of this table.')
  return [head, rule, ...new Map([...rows, ...newRows].map((row) => [titleOf(row), row])).values()].join('\n')
}

/** Prints each part, and with `--write` also puts it between its markers, on whichever page has them. */
export async function publish(parts, { keepsOtherRows = false } = {}) {
  const options = { ...(await resolveConfig(PAGES[0])), parser: 'markdown' }
  console.log(await format(Object.values(parts).join('\n\n'), options))
  if (!process.argv.includes('--write')) return
  for (const [name, text] of Object.entries(parts)) {
    const markers = new RegExp(`(<!-- ${name} -->)(.*?)(<!-- end -->)`, 's')
    const page = PAGES.find((each) => markers.test(readFileSync(each, 'utf8')))
    if (!page) throw new Error(`No page has a place marked for ${name}`)
    const edited = readFileSync(page, 'utf8').replace(
      markers,
      (_, start, old, end) => `${start}\n\n${keepsOtherRows ? withRows(old, text) : text}\n\n${end}`,
    )
    writeFileSync(page, await format(edited, options))
  }
}
