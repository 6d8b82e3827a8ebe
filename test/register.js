// Lets Node run TypeScript, with the compiler settings of the mode that test/run.js asks for.
import { createRequire, register } from 'node:module'
import { fileURLToPath } from 'node:url'

process.env.TSX_TSCONFIG_PATH ??= fileURLToPath(new URL('tsconfig.json', import.meta.url))
await import('tsx/esm')
// A program that a test starts compiles the source differently, and c8 cannot merge its coverage with this one's.
process.env.NODE_V8_COVERAGE = ''
process.setSourceMapsEnabled(true)
register('./modes/compiler-hooks.js', import.meta.url)
if (process.env.NODE_ENV === 'production') await import('./modes/development-react.js')
if (process.env.TEST_REACT) await import('./modes/other-react.js')

// Mocha tries require() before import(). Refusing it keeps the source to one copy, an ES module as users get it.
const { extensions } = createRequire(import.meta.url)
extensions['.ts'] = extensions['.tsx'] = (_, file) => {
  throw Object.assign(new Error(`${file} is an ES module`), { code: 'ERR_REQUIRE_ESM' })
}
