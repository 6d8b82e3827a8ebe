// The first promise to users: what compiled against the released declarations still compiles. Those declarations, and
// the programs, are taken from the repository's history, so this needs a clone that has it.

import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect } from 'chai'
import ts from 'typescript-6'
import { samplesOf } from '../support/samples.js'
import { dialects, emptyFolder, install, node, run, write } from './consumer.js'
import { lend } from './lend.js'

const RELEASES = ['1534498', '39cc7dd']
/** The compiler's complaint that a line under `@ts-expect-error` is now allowed, which breaks no program of a user's. */
const NOW_ALLOWED = 2578

const manifestIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
const settings = {
  strict: true,
  target: 'ES2022',
  module: 'nodenext',
  lib: ['ES2023', 'DOM'],
  types: ['node'],
  jsx: 'react-jsx',
  noUncheckedIndexedAccess: true,
  skipLibCheck: true,
}

for (const release of RELEASES) describe(`the release ${release}`, () => checkRelease(release))

function checkRelease(release: string) {
  let released: string
  let project: string
  const compile = (files: string[], more = {}) =>
    ts.createProgram(
      files,
      ts.convertCompilerOptionsFromJson({ ...settings, typeRoots: ['node_modules/@types'], ...more }, project).options,
    )

  before(async () => {
    released = emptyFolder()
    await run('.', 'git', 'archive', '--output', join(released, 'source.tar'), release)
    await run(released, 'tar', '-xf', 'source.tar')
    const { dependencies, devDependencies } = manifestIn('.')
    lend(released, Object.keys({ ...dependencies, ...devDependencies }))
    // Unchecked, because a dependency that it used only inside is no longer installed.
    await node(released, resolve('node_modules/typescript-6/bin/tsc'), '--noCheck', '--emitDeclarationOnly')
    project = await install()
    // npm installs @vue/reactivity beside vue, and leafdux/vue adds to its types.
    lend(project, [...Object.keys(devDependencies), '@vue/reactivity'])
  })

  it('has every export still there, with each of its members', () => {
    const entries = Object.entries<any>(manifestIn(released).exports).filter(([, target]) => target.types)
    const fileFor = (path: string) => join(project, `entry${path.slice(2)}.ts`)
    write(
      project,
      Object.fromEntries(
        entries.map(([path]) => [`entry${path.slice(2)}.ts`, `export * from 'leafdux${path.slice(1)}'`]),
      ),
    )

    const namesIn = (files: string[]) => {
      const program = compile(files)
      const checker = program.getTypeChecker()
      const membersOf = (type: ts.Type) =>
        type
          .getProperties()
          .map(({ name }) => name)
          .filter((name) => !/^(__[@#]|#)/.test(name))
      return files.flatMap((file, index) =>
        checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!).flatMap((alias) => {
          const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias
          const name = `${entries[index]![0]} ${alias.name}`
          const sides = [
            [ts.SymbolFlags.Value, 'value', () => checker.getTypeOfSymbol(symbol)],
            [ts.SymbolFlags.Type, 'type', () => checker.getDeclaredTypeOfSymbol(symbol)],
          ] as const
          return sides.flatMap(([flag, side, typeOf]) =>
            symbol.flags & flag ? ['', ...membersOf(typeOf())].map((member) => `${name} ${side} ${member}`) : [],
          )
        }),
      )
    }
    const declarationsOf = ({ types }) => join(released, types.default ?? types)
    const before = namesIn(entries.map(([, target]) => declarationsOf(target)))
    const now = new Set(namesIn(entries.map(([path]) => fileFor(path))))
    expect(before).to.include('. ObservableStore type observe')
    expect(before.filter((name) => !now.has(name))).to.deep.equal([])
  })

  for (const [dialect, experimentalDecorators] of Object.entries(dialects)) {
    it(`has type tests and samples that still compile, with ${dialect}`, () => {
      cpSync(join(released, 'test/types'), join(project, 'types'), {
        recursive: true,
        filter: (path) => !/\.json$|classic/.test(path),
      })
      const pages = ['README.md', ...readdirSync(join(released, 'docs')).map((name) => `docs/${name}`)]
      const samples = pages
        .filter((page) => page.endsWith('.md'))
        .flatMap((page) => samplesOf(join(released, page)))
        .filter(({ code, extension }) => extension !== 'js' && code.includes("from 'leafdux"))
      write(
        project,
        Object.fromEntries(samples.map(({ code, extension }, index) => [`types/sample${index}.${extension}`, code])),
      )

      const files = readdirSync(join(project, 'types'), { recursive: true, encoding: 'utf8' }).filter((name) =>
        /\.tsx?$/.test(name),
      )
      const program = compile(
        files.map((name) => join(project, 'types', name)),
        { experimentalDecorators },
      )
      const errors = ts.getPreEmitDiagnostics(program).filter(({ code }) => code !== NOW_ALLOWED)
      expect(files.length).to.be.above(50)
      expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).to.equal('')
    })
  }
}
