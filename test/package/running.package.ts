import { cpSync, existsSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect } from 'chai'
import { build } from 'esbuild'
import { samplesOf } from '../support/samples.js'
import { dialects, emptyFolder, entries, install, node, run, tarball, tsc, write } from './consumer.js'

const example = samplesOf('README.md')[0]!

/** Compiles the README's first example to `example.mjs` and `example.cjs`. */
function compileExample(folder: string, experimentalDecorators: boolean) {
  write(folder, { 'example.mts': example.code, 'example.cts': example.code })
  const compilerOptions = { experimentalDecorators, noEmit: false, declaration: false }
  return tsc(folder, 'typescript', { include: ['example.mts', 'example.cts'], compilerOptions })
}

async function expectExampleOutput(folder: string, file: string) {
  const { stdout, stderr } = await node(folder, file)
  expect(stderr).to.equal('')
  expect(stdout.split('\n').slice(0, -1)).to.deep.equal(example.output).and.not.be.empty
}

describe('the package, installed without its optional peers', () => {
  let folder: string

  before(async () => {
    folder = await install()
    expect(
      ['immutable', 'react', 'vue'].filter((peer) => existsSync(join(folder, 'node_modules', peer))),
    ).to.deep.equal([])
  })

  it('has the licence of each bundled dependency in the folder that users serve', () => {
    const licences = readFileSync(join(folder, 'node_modules/leafdux/dist/browser/LICENSES.txt'), 'utf8').split('\n')
    expect(licences).to.include.members(['devalue', 'idb', 'redux', 'reflect-metadata'])
    expect(licences.filter((line) => /^\s*(Copyright|Apache License$)/.test(line)).length).to.be.at.least(4)
  })

  for (const [dialect, experimentalDecorators] of Object.entries(dialects)) {
    describe(`runs the README's first example, with ${dialect},`, () => {
      before(() => compileExample(folder, experimentalDecorators))

      it('through import', () => expectExampleOutput(folder, 'example.mjs'))

      it('through require', () => {
        expect(readFileSync(join(folder, 'example.cjs'), 'utf8')).to.contain('require("leafdux")')
        return expectExampleOutput(folder, 'example.cjs')
      })

      it('minified, as for a browser in production', async () => {
        const bundled = emptyFolder()
        const outfile = join(bundled, 'example.mjs')
        await build({ entryPoints: [join(folder, 'example.mjs')], outfile, bundle: true, minify: true, format: 'esm' })
        await expectExampleOutput(bundled, outfile)
      })
    })
  }

  for (const entry of entries.filter((name) => !/\/(react|vue|typedux)$/.test(name))) {
    it(`loads ${entry}, with the same exports through import and require`, async () => {
      const exportsBy = async (load: string) =>
        (
          await node(
            folder,
            '-e',
            `Promise.resolve(${load}('${entry}')).then((m) => console.log(Object.keys(m).join()))`,
          )
        ).stdout
      expect(await exportsBy('import'))
        .to.match(/^[\w$]/)
        .and.equal(await exportsBy('require'))
    })
  }
})

describe('the package, installed from a git URL', () => {
  it("builds itself, and runs the README's first example", async () => {
    // A repository of the files as they are now, so that uncommitted work is tested too.
    const repository = emptyFolder()
    const ignored = ['.git', ...readFileSync('.gitignore', 'utf8').split(/\/?\r?\n/)]
    cpSync('.', repository, { recursive: true, filter: (path) => !ignored.includes(basename(path)) })
    const git = (...args: string[]) => run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test', ...args)
    await git('init')
    await git('add', '.')
    await git('commit', '--no-gpg-sign', '--no-verify', '--message', 'Copy the work tree')

    const folder = await install(`git+${pathToFileURL(repository).href}`)
    await compileExample(folder, false)
    await expectExampleOutput(folder, 'example.mjs')
  })
})

describe('the tarball', () => {
  it('passes publint', async () => run('.', resolve('node_modules/.bin/publint'), 'run', await tarball(), '--strict'))

  it('passes attw, under every module resolution', async () =>
    run('.', resolve('node_modules/.bin/attw'), await tarball()))
})
