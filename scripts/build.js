// Compiles src/ into a fresh dist/, so that no file of an earlier layout is ever packed.
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
rmSync(`${root}dist`, { recursive: true, force: true })
// By path, because the older compilers that the type tests use also install a command named tsc.
const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], { cwd: root, stdio: 'inherit' })
process.exitCode = status ?? 1
