// A released name stays for good, so adding or removing one has to be a change to this list too.
import { readdirSync, readFileSync } from 'node:fs'
import { expect } from 'chai'
import ts from 'typescript-5'
import { pages } from './support/samples.js'

const released: Record<string, { values: string[]; types: string[] }> = JSON.parse(
  readFileSync('test/exports.json', 'utf8'),
)

const manual = pages.map((page) => readFileSync(page, 'utf8')).join('\n')
const sourceOf = (entry: string) =>
  entry === 'leafdux' ? 'src/index.ts' : `src/addons/${entry.split('/')[1]}/index.ts`

describe('the package @once', () => {
  const entries = Object.keys(released)
  let program: ts.Program
  before(
    () =>
      (program = ts.createProgram(entries.map(sourceOf), { module: ts.ModuleKind.NodeNext, noLib: true, types: [] })),
  )

  it('has the listed entries', () => {
    const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
    expect(Object.keys(exports).map((path) => `leafdux${path.slice(1)}`)).to.have.members([
      ...entries,
      'leafdux/package.json',
    ])
  })

  for (const [entry, { values, types }] of Object.entries(released)) {
    it(`exports from ${entry} the listed names and no others`, async () => {
      const checker = program.getTypeChecker()
      const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(sourceOf(entry))!)!)
      expect(Object.keys(await import(entry))).to.have.members(values)
      expect(declared.map((symbol) => symbol.name)).to.have.members([...values, ...types])
    })

    it(`names every export of ${entry} in its manual`, () => {
      const isNamed = (name) => new RegExp(`(?<![\\w$])${name.replace('$', '\\$')}\\b`).test(manual)
      expect([...values, ...types].filter((name) => !isNamed(name))).to.deep.equal([])
    })
  }

  it('lists every error code in its manual', () => {
    const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'))
    const source = files.map((name) => readFileSync(`src/${name}`, 'utf8')).join('\n')
    const raised = source.matchAll(/(?:mistake|report|guard)\(\s*'([a-z-]+)'/g)
    const explained = readFileSync('src/errors/explanations.ts', 'utf8').matchAll(
      /^ {2}'?([a-z-]+)'?: (?:\(|explain)/gm,
    )
    const codes = new Set([...raised, ...explained].map(([, code]) => code))
    expect(codes).to.include.keys('no-peer', 'two-peers', 'no-provider', 'write-failed')
    expect([...codes].filter((code) => !manual.includes(`\`${code}\``))).to.deep.equal([])
  })
})
