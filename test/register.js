// Lets Node run TypeScript, with the compiler settings of the mode that test/run.js asks for.
import { fileURLToPath } from 'node:url'

process.env.TSX_TSCONFIG_PATH ??= fileURLToPath(new URL('tsconfig.json', import.meta.url))
await import('tsx')
