import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect } from 'chai'
import ts from 'typescript-6'
import { compilers, dialects, entries, install, tsc, write } from './consumer.js'
import { lend } from './lend.js'

const resolutions = {
  nodenext: { module: 'nodenext' },
  bundler: { module: 'preserve', moduleResolution: 'bundler' },
}

describe('the packed declarations', () => {
  describe('with the type tests', () => {
    const settings = { jsx: 'react-jsx', lib: ['ES2023', 'DOM'], types: ['node'], noUncheckedIndexedAccess: true }
    const typeTests = (compilerOptions: object) => ({
      include: ['types'],
      exclude: ['types/classic'],
      compilerOptions: { ...settings, ...compilerOptions },
    })
    let folder: string

    before(async () => {
      folder = await install()
      cpSync('test/types', join(folder, 'types'), { recursive: true, filter: (path) => !path.endsWith('.json') })
      lend(folder, Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).devDependencies))
      // npm installs this beside vue, and leafdux/vue adds to its types.
      lend(folder, ['@vue/reactivity'])
    })

    for (const [version, compiler] of Object.entries(compilers)) {
      for (const [dialect, experimentalDecorators] of Object.entries(dialects)) {
        for (const [resolution, options] of Object.entries(resolutions)) {
          it(`pass on TypeScript ${version}, with ${dialect}, under ${resolution}`, () =>
            tsc(folder, compiler, typeTests({ ...options, experimentalDecorators })))
        }
      }

      it(`pass on TypeScript ${version} with Immutable 4`, () =>
        tsc(folder, compiler, {
          include: ['types/immutable.types.ts', 'types/untyped-store.types.ts'],
          compilerOptions: { paths: { immutable: ['./node_modules/immutable-4/dist/immutable.d.ts'] } },
        }))

      it(`take the classic form on TypeScript ${version}, once strictNullChecks is off`, async () => {
        for (const experimentalDecorators of Object.values(dialects)) {
          const compilerOptions = { experimentalDecorators, strictNullChecks: false }
          await tsc(folder, compiler, { include: ['types/classic'], compilerOptions })
        }
      })
    }

    it('pass without noUncheckedIndexedAccess and useDefineForClassFields', () =>
      tsc(folder, 'typescript', typeTests({ noUncheckedIndexedAccess: false, useDefineForClassFields: false })))

    it('give no value the type `any`, outside the classic form', () => {
      const files = readdirSync(join(folder, 'types'), { recursive: true, encoding: 'utf8' })
        .filter((name) => /\.tsx?$/.test(name) && !/classic|untyped-store|typedux/.test(name))
        .map((name) => join(folder, 'types', name))
      const json = { ...settings, strict: true, target: 'ES2022', module: 'nodenext' }
      const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(json, folder).options)
      const checker = program.getTypeChecker()
      const found: string[] = []
      const visit = (node: ts.Node) => {
        const isValue = ts.isCallExpression(node) || ts.isPropertyAccessExpression(node) || ts.isParameter(node)
        // The compiler's other `any` is that of an expression with an error, as the tests have on purpose.
        if (isValue && checker.getTypeAtLocation(node) === checker.getAnyType()) {
          found.push(`${basename(node.getSourceFile().fileName)}: ${node.getText()}`)
        }
        const isClassic = ts.isStatement(node) && /\b(classic|createObservableStore)\b/.test(node.getText())
        if (!isClassic) node.forEachChild(visit)
      }
      for (const file of files) visit(program.getSourceFile(file)!)
      expect(files).not.to.be.empty
      expect(found).to.deep.equal([])
    })
  })

  describe('without immutable', () => {
    let folder: string

    before(async () => {
      folder = await install()
      lend(folder, ['@types/react', '@types/node', 'vue'])
      const exports = entries
        .filter((entry) => entry !== 'leafdux/typedux' && entry !== 'leafdux/vue')
        .map((entry, index) => `export * as entry${index} from '${entry}'`)
      // Vue's own declarations need the DOM's.
      write(folder, { 'entries.ts': exports.join('\n'), 'vue-entry.ts': "export * from 'leafdux/vue'" })
      expect(existsSync(join(folder, 'node_modules/immutable'))).to.equal(false)
    })

    for (const [version, compiler] of Object.entries(compilers)) {
      it(`compile on TypeScript ${version}, for a browser`, () =>
        tsc(folder, compiler, {
          include: ['entries.ts', 'vue-entry.ts'],
          compilerOptions: { lib: ['ES2022', 'DOM'], exactOptionalPropertyTypes: true },
        }))

      it(`compile on TypeScript ${version}, for Node`, () =>
        tsc(folder, compiler, { include: ['entries.ts'], compilerOptions: { lib: ['ES2022'], types: ['node'] } }))
    }
  })
})
