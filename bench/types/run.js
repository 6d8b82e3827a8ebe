// How long the compiler takes to check a generated application. Usage: npm run bench:types -- [--runs 5] [--write]
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { median } from '../methods.js'
import { markdownTable, publish } from '../publish.js'
import { leafdux, toolkit } from './applications.js'

const runs = Number(
  parseArgs({ options: { runs: { type: 'string', default: '5' }, write: { type: 'boolean' } } }).values.runs,
)
if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number, 1 or more')

const root = fileURLToPath(new URL('../..', import.meta.url))
const compilers = ['typescript-5', 'typescript']
const applications = [
  { name: 'Redux Toolkit', leaves: 100, generate: toolkit },
  { name: 'leafdux', leaves: 100, generate: leafdux },
  { name: 'leafdux', leaves: 1000, generate: leafdux },
]

function tsc(compiler, ...args) {
  const command = [join(root, 'node_modules', compiler, 'bin/tsc'), ...args]
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: 'utf8' })
  // An application with type errors would be checked only in part.
  if (status !== 0) throw new Error(`tsc ${args.join(' ')} failed:\n${(stdout + stderr).slice(0, 2000)}`)
  return stdout
}

function writeProject(folder, files) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'nodenext',
    types: [],
    paths: { leafdux: ['../declarations/index.d.ts'] },
  }
  mkdirSync(folder)
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  return folder
}

function check(compiler, project) {
  const report = tsc(compiler, '-p', project, '--extendedDiagnostics')
  const figure = (label) => Number(new RegExp(`^${label}: +([\\d.]+)`, 'm').exec(report)[1])
  return { seconds: figure('Check time'), instantiations: figure('Instantiations') }
}

const count = (value) => value.toLocaleString('en-US')

mkdirSync(join(root, '.build'), { recursive: true })
const folder = mkdtempSync(join(root, '.build', 'bench-types-'))
try {
  // Both libraries are read as declarations, as they are when installed.
  tsc('typescript', '--emitDeclarationOnly', '--noCheck', '--outDir', join(folder, 'declarations'))
  const projects = applications.map(({ leaves, generate }, index) =>
    writeProject(join(folder, String(index)), generate(leaves)),
  )

  const rows = [['', 'leaves', 'check time', 'for each leaf', 'instantiations']]
  for (const compiler of compilers) {
    const version = tsc(compiler, '--version').replace('Version', '').trim()
    // In turns, so that a change in the machine's load falls on all alike.
    const rounds = Array.from({ length: runs }, () => projects.map((project) => check(compiler, project)))
    applications.forEach(({ name, leaves }, index) => {
      const seconds = median(rounds.map((round) => round[index].seconds))
      const instantiations = median(rounds.map((round) => round[index].instantiations))
      const perLeaf = ((seconds * 1000) / leaves).toFixed(1)
      rows.push([
        `${name}, TypeScript ${version}`,
        count(leaves),
        `${seconds.toFixed(2)} s`,
        `${perLeaf} ms`,
        count(instantiations),
      ])
    })
  }
  await publish({ types: `${markdownTable(rows)}\n\nMedians of ${runs} runs.` })
} finally {
  rmSync(folder, { recursive: true })
}
