import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { expect } from 'chai'
import { build } from 'esbuild'
import { pages, samplesOf } from './support/samples.js'

const node = (args: string[], options = {}) =>
  promisify(execFile)(process.execPath, args, { timeout: 50_000, ...options })

let root: string
/** What the compiler says of all the samples. One run of it is far quicker than one for each page. */
let complaints: Promise<string[]> | undefined

const folderOf = (page: string) => join(root, basename(page, '.md'))

async function compileAll() {
  const compilerOptions = { noImplicitAny: true, noUnusedLocals: false, noImplicitOverride: false, skipLibCheck: true }
  const config = { extends: '../../../test/tsconfig.json', compilerOptions, include: ['.', '../../../src/index.ts'] }
  writeFileSync(join(root, 'tsconfig.json'), JSON.stringify(config))
  const failure = await node(['node_modules/typescript/bin/tsc', '-p', root]).then(
    () => '',
    (error) => error.stdout || String(error),
  )
  return failure.split(/^(?=\S)/m).filter(Boolean)
}

describe('the manual @once', () => {
  before(() => {
    mkdirSync('.build/docs', { recursive: true })
    root = resolve(mkdtempSync('.build/docs/pages-'))
    for (const page of pages) {
      mkdirSync(folderOf(page))
      for (const [index, { extension, code }] of samplesOf(page).entries()) {
        writeFileSync(join(folderOf(page), `${index + 1}.${extension}`), code)
      }
    }
  })
  after(() => rmSync(root, { recursive: true }))

  for (const page of pages) describePage(page)
})

function describePage(page: string) {
  describe(page, () => {
    const samples = samplesOf(page)

    it('links only to files that exist', () => {
      const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, link]) => link!)
      expect(links.filter((link) => !existsSync(join(dirname(page), link)))).to.deep.equal([])
    })

    it('links only to headings that exist', () => {
      const anchorsIn = (file) =>
        [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
          title!
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        )
      const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#([^)]*)\)/g)]
      const broken = links.filter(
        ([, file, anchor]) => !anchorsIn(file ? join(dirname(page), file) : page).includes(anchor!),
      )
      expect(broken.map(([link]) => link)).to.deep.equal([])
    })

    if (samples.length > 0) {
      it('has samples that compile', async () => {
        const isAnothers = (text: string) =>
          pages.some((other) => other !== page && text.includes(`${basename(root)}/${basename(other, '.md')}/`))
        expect((await (complaints ??= compileAll())).filter((text) => !isAnothers(text))).to.deep.equal([])
      })
    }

    samples.forEach(({ extension, code, output }, index) => {
      // A sample that mounts a whole application is run in real browsers, by browser/guides.
      if (code.includes("getElementById('root')")) return
      it(`has a sample ${index + 1} that runs, and prints what it says`, async () => {
        const folder = folderOf(page)
        const inBrowser = /\b(document|window|localStorage|sessionStorage)\b|idb-keyval/.test(code)
        const program = join(folder, `${index + 1}.mjs`)
        await build({
          entryPoints: [join(folder, `${index + 1}.${extension}`)],
          outfile: program,
          tsconfig: 'test/tsconfig.json',
          bundle: true,
          packages: 'external',
          platform: 'node',
          format: 'esm',
          target: 'es2022',
          keepNames: true,
        })
        const preloads = inBrowser ? ['--import', resolve('test/support/browser-globals.js')] : []
        const { stdout, stderr } = await node([...preloads, program], {
          cwd: folder,
          env: { ...process.env, NO_COLOR: '1' },
        })
        expect(stderr).to.equal('')
        expect(stdout.split('\n').slice(0, -1)).to.deep.equal(output)
      })
    })
  })
}
