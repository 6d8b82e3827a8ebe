// npm run bench -- [row ids from rows.js] [--rounds 5] [--write]
// With --write, the figures of this run replace those in docs/performance.md, and so does the chart after a run of all rows.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { buildSync } from 'esbuild'
import { drawChart } from './chart.js'
import { median } from './methods.js'
import { publish } from './publish.js'
import { report } from './report.js'
import { tables, targets } from './rows.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, write: { type: 'boolean' } },
})
const allRows = Object.assign({}, ...Object.values(tables))
const ids = positionals.length > 0 ? positionals : Object.keys(allRows)
const unknown = ids.find((id) => !allRows[id])
if (unknown) throw new Error(`There is no row "${unknown}". The rows are ${Object.keys(allRows).join(', ')}.`)

/** The contender's module as an application would ship it, with every check of NODE_ENV decided. */
function bundle(source, environment) {
  const outfile = `.build/bench/${environment}/${source}`
  const define = { 'process.env.NODE_ENV': JSON.stringify(environment) }
  buildSync({ entryPoints: [source], outfile, define, bundle: true, format: 'esm', external: ['jsdom', 'node:*'] })
  return outfile
}

const needsInstalledBuild = (id, contender) =>
  targets.some(
    ({ ours, against, peers }) =>
      (ours === id && contender === 'leafdux') || (against === id && peers.includes(contender)),
  )

const cells = ids.flatMap((id) => {
  const { folder, contenders, environment = 'production', ...row } = allRows[id]
  return contenders.flatMap((contender) => {
    const source = `bench/${folder}/${contender}.js`
    const cell = (build, module) => ({ ...row, id, contender, build, module, environment, figures: [] })
    return [
      cell('bundled', bundle(source, environment)),
      ...(needsInstalledBuild(id, contender) ? [cell('installed', source)] : []),
    ]
  })
})

// Every round measures every cell once, so that a machine that slows down for a while is unfair to none.
for (let round = 1; round <= Number(values.rounds); round++) {
  console.error(`Round ${round} of ${values.rounds}`)
  for (const { module, scenario, method, size, environment, figures } of cells) {
    const args = ['--expose-gc', 'bench/worker.js', module, scenario, method, String(size)]
    figures.push(
      Number(execFileSync(process.execPath, args, { env: { ...process.env, NODE_ENV: environment }, stdio: 'pipe' })),
    )
  }
}

const roundsOf = (build, id, contender) =>
  cells.find((cell) => cell.build === build && cell.id === id && cell.contender === contender)?.figures

function figureOf(...cell) {
  const figures = roundsOf(...cell)
  return figures && median(figures)
}

await publish(report(figureOf, roundsOf, values.rounds), { keepsOtherRows: positionals.length > 0 })
if (values.write && positionals.length === 0) writeFileSync('docs/performance.svg', drawChart(figureOf))
