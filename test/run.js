// Runs the tests in each mode of modes/modes.js. Paths narrow that down, and what follows them goes to mocha:
// `npm test -- test/store --bail`. A test with "@once" in its title checks files or starts a program of its own, which no
// mode changes, and so runs only in development.
import { spawn } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join, normalize } from 'node:path'
import { modes } from './modes/modes.js'

const args = process.argv.slice(2)
const firstOption = args.findIndex((arg) => arg.startsWith('-'))
const paths = args.splice(0, firstOption < 0 ? args.length : firstOption).map(normalize)
const isChosen = (file) => paths.length === 0 || paths.some((path) => file.startsWith(path))
if (process.env.FUZZ) args.push('--timeout', '0')

const reports = mkdtempSync(join(tmpdir(), 'leafdux-test-'))
const total = { passed: 0, failed: 0 }

async function run({ name, files, env, isMain }, index) {
  const chosen = files.filter(isChosen)
  if (chosen.length === 0) return
  const output = join(reports, `${index}.json`)
  const once = isMain ? [] : ['--fgrep', '@once', '--invert']
  // Coverage is taken in development only: the others compile the source differently, and c8 cannot merge that.
  const secondary = isMain ? {} : { NODE_V8_COVERAGE: '', TEST_OTHER_CASES: '1' }
  const reporter = ['-R', './test/progress-reporter.cjs', '-O', `output=${output}`, '-O', `mode=${name}`]
  const start = Date.now()
  const mocha = spawn(process.execPath, ['node_modules/mocha/bin/mocha.js', ...reporter, ...once, ...chosen, ...args], {
    stdio: 'inherit',
    env: { ...process.env, ...secondary, NODE_ENV: 'development', ...env },
  })
  const status = await new Promise((resolve) => mocha.on('close', resolve))
  const { stats, failures } = readReport(output)
  for (const { fullTitle, err } of failures) console.error(`\n[${name}] ${fullTitle}\n${err.stack ?? err.message}\n`)
  // A run that breaks down without a failing test has failed all the same.
  const failed = stats.failures || (status === 0 ? 0 : 1)
  console.log(`${name}: ${stats.passes} passing, ${failed} failing, in ${Math.round((Date.now() - start) / 1000)} s`)
  total.passed += stats.passes
  total.failed += failed
}

function readReport(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'))
  } catch {
    return { stats: { passes: 0, failures: 1 }, failures: [] }
  }
}

const waiting = modes.entries()
const work = async () => {
  for (const [index, mode] of waiting) await run(mode, index)
}
await Promise.all(Array.from({ length: Math.min(availableParallelism(), modes.length) }, work))
rmSync(reports, { recursive: true })
console.log(`${total.passed} passed, ${total.failed} failed`)
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0
