// Builds a fresh dist/, so that no file of an earlier layout is ever packed.
//   dist/           ES modules, which Node and bundlers load for both `import` and `require`
//   dist/cjs/       CommonJS for the loaders that take nothing else, such as Jest's, and the one set of declarations
//   dist/browser/   bundles for a page with no bundler
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
/** Each entry's name, and its file below dist/. */
const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.default)
  .map(([name, target]) => ({ name: name.slice(2) || 'index', file: posix.relative('dist', target.default) }))

rmSync('dist', { recursive: true, force: true })
compile()
await buildCommonJs()
await buildForBrowsers('development')
await buildForBrowsers('production')
writeLicences()

function compile() {
  // By path, because the older compilers that the type tests use also install a command named tsc.
  const args = ['node_modules/typescript/bin/tsc', '--declarationDir', 'dist/cjs']
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
  // With one set, a factory from a .cts file fits a store from an .mts file.
  for (const { file } of entries) {
    const declarations = relative(`dist/${file}`, `dist/cjs/${file}`)
    writeFileSync(`dist/${file.replace(/js$/, 'd.ts')}`, `export * from '${declarations}'\n`)
  }
}

async function buildCommonJs() {
  const options = { format: 'cjs', platform: 'node', target: 'es2022' }
  const files = readdirSync('dist', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.js'))
  const { outputFiles } = await build({
    ...options,
    entryPoints: files.map((file) => `dist/${file}`),
    outdir: 'dist/cjs',
    write: false,
  })
  // devalue has no CommonJS build of its own.
  await build({ ...options, entryPoints: ['devalue'], bundle: true, outfile: 'dist/cjs/devalue.js' })
  for (const { path, text } of outputFiles) {
    const devalue = relative(path.replaceAll('\\', '/').replace(/^.*\/dist\/cjs\//, ''), 'devalue.js')
    writeFileSync(path, text.replaceAll('require("devalue")', `require("${devalue}")`))
  }
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n')
}

function buildForBrowsers(environment) {
  return build({
    entryPoints: Object.fromEntries(entries.map(({ name, file }) => [name, `dist/${file}`])),
    outdir: `dist/browser/${environment}`,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    minify: environment === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(environment) },
    external: Object.keys(manifest.peerDependencies),
  })
}

/** The bundles hold copies of the dependencies, whose licences ask to go with them. */
function writeLicences() {
  const licences = Object.keys(manifest.dependencies).map((name) => {
    const file = readdirSync(`node_modules/${name}`).find((each) => /^licen[cs]e/i.test(each))
    return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`
  })
  // The second is for those who serve that folder alone.
  for (const folder of ['dist', 'dist/browser']) writeFileSync(`${folder}/LICENSES.txt`, licences.join('\n\n'))
}

function relative(from, to) {
  return posix.relative(posix.dirname(from), to).replace(/^(?!\.)/, './')
}
