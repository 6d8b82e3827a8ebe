// Projects of a user's, outside the repository, so that nothing can be found in its node_modules by accident.

import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'leafdux-')))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as { name: string; exports: object }

/** What can be imported: `leafdux`, `leafdux/react` and so on. */
export const entries = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => manifest.name + path.slice(1))

export const compilers = { '5.9': 'typescript-5', '6': 'typescript-6', '7': 'typescript' }
export const dialects = { 'standard decorators': false, experimentalDecorators: true }

/** Runs a program to its end and gives what it printed. A failure's message has that too. */
export async function run(folder: string, program: string, ...args: string[]) {
  // `npm run` passes on this project's folder and settings, which a user's project would not have.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_(local_prefix|allow_scripts))/.test(name),
    ),
  )
  try {
    return await promisify(execFile)(program, args, { cwd: folder, env: { ...env, NO_COLOR: '1' } })
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${(error as { stdout?: string }).stdout ?? ''}`, { cause: error })
  }
}

export const node = (folder: string, ...args: string[]) => run(folder, process.execPath, ...args)

export function write(folder: string, files: Record<string, string | object>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
}

export const emptyFolder = () => mkdtempSync(join(scratch, 'folder-'))

let packed: Promise<string> | undefined

/** The path of the tarball, which is built and packed once. */
export function tarball() {
  const pack = async (folder: string) => {
    await run('.', 'npm', 'pack', '--pack-destination', folder)
    return join(folder, readdirSync(folder)[0]!)
  }
  return (packed ??= pack(emptyFolder()))
}

/** A new project with nothing installed but the package, from the tarball or another source. */
export async function install(source?: string) {
  const folder = emptyFolder()
  write(folder, { 'package.json': { private: true, type: 'module' } })
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source ?? (await tarball()))
  return folder
}

export interface Project {
  include: string[]
  exclude?: string[]
  compilerOptions?: object
}

/** Writes a tsconfig.json with a user's usual settings and the given ones, and compiles it. Rejects on any error. */
export function tsc(folder: string, compiler: string, { compilerOptions, ...files }: Project) {
  const usual = {
    strict: true,
    target: 'ES2022',
    module: 'nodenext',
    types: [],
    declaration: true,
    noEmit: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
  }
  write(folder, { 'tsconfig.json': { ...files, compilerOptions: { ...usual, ...compilerOptions } } })
  return node(folder, resolve('node_modules', compiler, 'bin/tsc'))
}
