// The ways in which users compile and run the library, and the tests that can find a fault in each.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const testFiles = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.test\.tsx?$/.test(name) && !name.includes('node_modules'))
  .map((name) => join('test', name))

const named = (pattern) => testFiles.filter((file) => pattern.test(file.replaceAll('\\', '/')))

/** Whether a test imports Immutable, itself or through another file of the tests. */
function importsImmutable(file) {
  if (!file.startsWith('test') || !existsSync(file)) return false
  return [...readFileSync(file, 'utf8').matchAll(/^(?:import|\}) .*from '(.*)'$/gm)].some(
    ([, name]) => name === 'immutable' || importsImmutable(join(dirname(file), name.replace(/\.js$/, '.ts'))),
  )
}

/** The tests of what the dialects do differently: applying decorators, inheritance, class fields and the classic form. */
const dialectTests = named(
  /derived\/(computed|methods)|actions\/(decorators|factory|listening|mistakes)|store\/(classic|store)|typedux|revive/,
)

const dialect = (name, tsconfig) => ({
  name,
  files: dialectTests,
  env: { TSX_TSCONFIG_PATH: `test/modes/${tsconfig}.json` },
})
const react = (version, tests) => ({ name: `React ${version}`, files: named(tests), env: { TEST_REACT: version } })

// Each part is a process of its own. Once the frameworks have been used, every promise in their process is much slower,
// and the tests that collect garbage are quick only while the heap is small.
const frameworks = named(/\.tsx$|addons\/(react|vue)\/|ecosystem/)
const persistence = named(/addons\/persist\/.*\.ts$/)
const journal = named(/test\/(journal|optimistic|changes|addons\/(history|outbox))\//)
const manual = named(/test\/(docs|example)\.test/)
const tasks = named(/test\/(tasks|addons\/pipeline)\//)
const others = new Set([frameworks, persistence, journal, manual, tasks].flat())
const core = testFiles.filter((file) => !others.has(file))

/** Longest first, so that the processes end at about the same time. */
export const modes = [
  ...Object.entries({ persistence, core, tasks, journal, manual, frameworks }).flatMap(([part, files]) => [
    { name: `development: ${part}`, files, env: {}, isMain: true },
    { name: `minified production: ${part}`, files, env: { NODE_ENV: 'production' } },
  ]),
  {
    name: 'Immutable 4',
    files: testFiles.filter(importsImmutable),
    env: { TSX_TSCONFIG_PATH: 'test/modes/immutable-4.json' },
  },
  dialect('standard decorators with assigned fields', 'standard-assign'),
  dialect('experimental decorators', 'experimental-define'),
  dialect('experimental decorators with assigned fields', 'experimental-assign'),
  react('18', /addons\/react\//),
  react('19.2', /addons\/react\/|persist\/restarting/),
]
