import { cpus } from 'node:os'
import { median } from './methods.js'
import { markdownTable } from './publish.js'
import { names, tables, targets } from './rows.js'

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 3 })

const short = (ratio) => Number(ratio.toPrecision(ratio < 1 ? 2 : 3))

export const figure = (value, unit) =>
  unit === 'µs' && value >= 1000 ? `${rounded(value / 1000)} ms` : `${rounded(value)} ${unit}`.trim()

/** The tables of a run, by name. `figureOf(build, id, contender)` is undefined for what was not measured. `roundsOf` gives each round's. */
export function report(figureOf, roundsOf, rounds) {
  const parts = {
    machine: `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}; each figure is the median of ${rounds} rounds.`,
  }

  for (const [name, table] of Object.entries(tables)) {
    const rows = Object.entries(table).filter(([id]) => figureOf('bundled', id, 'leafdux') !== undefined)
    const columns = Object.keys(names).filter((contender) => rows.some(([, row]) => row.contenders.includes(contender)))
    const cell =
      (id, { unit, contenders }) =>
      (contender) =>
        contenders.includes(contender) ? figure(figureOf('bundled', id, contender), unit) : ''
    const body = rows.map(([id, row]) => [row.title, ...columns.map(cell(id, row))])
    if (body.length > 0) parts[name] = markdownTable([['', ...columns.map((contender) => names[contender])], ...body])
  }

  const ratios = targets.map(({ title, ours, most, against, peers }) => [
    title,
    `${most}×`,
    ...['installed', 'bundled'].map((build) => {
      const lowest = (round) => Math.min(...peers.map((peer) => roundsOf(build, against, peer)?.[round]))
      const each = roundsOf(build, ours, 'leafdux')?.map((figure, round) => figure / lowest(round)) ?? [NaN]
      const [ratio, least, greatest] = [median(each), Math.min(...each), Math.max(...each)]
      const text = `${short(ratio)}× (${short(least)} to ${short(greatest)})`
      return Number.isNaN(ratio) ? '' : `${text} ${ratio <= most ? 'met' : '**missed**'}`
    }),
  ])
  parts.targets = markdownTable([['', 'at most', 'as installed', 'bundled'], ...ratios.filter((cells) => cells[3])])
  return parts
}
