// Runs the tests in each mode that users compile and run in. Arguments go to mocha: `npm test -- test/store`.
// A test with "@once" in its title does not depend on the mode, and runs only in the first.
import { spawn } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'

const modes = [
  { name: 'standard decorators', tsconfig: 'test/tsconfig.json' },
  { name: 'standard decorators, assigned fields', tsconfig: 'test/modes/standard-assign.json' },
  { name: 'experimental decorators', tsconfig: 'test/modes/experimental-define.json' },
  { name: 'experimental decorators, assigned fields', tsconfig: 'test/modes/experimental-assign.json' },
  { name: 'production', tsconfig: 'test/tsconfig.json', environment: 'production' },
  { name: 'Immutable 4', tsconfig: 'test/modes/immutable-4.json' },
]

const reports = mkdtempSync(join(tmpdir(), 'leafdux-test-'))
const total = { passed: 0, failed: 0 }

async function run({ name, tsconfig, environment = 'development' }, index) {
  const output = join(reports, `${index}.json`)
  const once = index === 0 ? [] : ['--fgrep', '@once', '--invert']
  // Coverage is taken in the first mode only: the others compile the source differently, and c8 cannot merge that.
  const coverage = index === 0 ? {} : { NODE_V8_COVERAGE: '' }
  const reporter = [
    '-R',
    './test/progress-reporter.cjs',
    '-O',
    `output=${output}`,
    '-O',
    `mode=${name.replace(',', ' and')}`,
  ]
  const mocha = spawn(
    process.execPath,
    ['node_modules/mocha/bin/mocha.js', ...reporter, ...once, ...process.argv.slice(2)],
    {
      stdio: 'inherit',
      env: { ...process.env, ...coverage, NODE_ENV: environment, TSX_TSCONFIG_PATH: tsconfig },
    },
  )
  const status = await new Promise((resolve) => mocha.on('close', resolve))
  const { stats, failures } = readReport(output)
  for (const { fullTitle, err } of failures) console.error(`\n[${name}] ${fullTitle}\n${err.stack ?? err.message}\n`)
  // A run that breaks down without a failing test has failed all the same.
  const failed = stats.failures || (status === 0 ? 0 : 1)
  console.log(`${name}: ${stats.passes} passing, ${failed} failing`)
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
process.exitCode = total.failed > 0 ? 1 : 0
