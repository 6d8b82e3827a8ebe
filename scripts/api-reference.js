// Generates docs/api from the TSDoc of every export. With --check, it fails instead if that folder is out of date.
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const TARGET = 'docs/api'
const TOOLS = 'scripts/typedoc/node_modules'

const folder = mkdtempSync(join(tmpdir(), 'leafdux-api-'))
const out = join(folder, 'api')
const options = {
  entryPoints: ['src/index.ts', 'src/addons/*/index.ts'].map((path) => join(process.cwd(), path)),
  tsconfig: join(process.cwd(), 'tsconfig.json'),
  plugin: [join(process.cwd(), TOOLS, 'typedoc-plugin-markdown/dist/index.js')],
  out,
  name: 'API reference',
  readme: 'none',
  router: 'module',
  flattenOutputFiles: true,
  useCodeBlocks: true,
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  hidePageHeader: true,
  disableSources: true,
  excludeExternals: true,
  // A declaration may use types that are not exported, so that their names need not stay for good.
  validation: { notExported: false },
  treatWarningsAsErrors: true,
  logLevel: 'Warn',
}
writeFileSync(join(folder, 'typedoc.json'), JSON.stringify(options))
try {
  execFileSync(process.execPath, [join(TOOLS, 'typedoc/bin/typedoc'), '--options', join(folder, 'typedoc.json')], {
    stdio: 'inherit',
  })
  if (process.argv.includes('--check')) check()
  else {
    rmSync(TARGET, { recursive: true, force: true })
    cpSync(out, TARGET, { recursive: true })
  }
} finally {
  rmSync(folder, { recursive: true })
}

function check() {
  const textOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined)
  const names = new Set([...readdirSync(out), ...readdirSync(TARGET)])
  const stale = [...names].filter((name) => textOf(join(out, name)) !== textOf(join(TARGET, name)))
  if (stale.length === 0) return
  console.error(`Out of date in ${TARGET}: ${stale.join(', ')}. Run "npm run docs:api".`)
  process.exitCode = 1
}
