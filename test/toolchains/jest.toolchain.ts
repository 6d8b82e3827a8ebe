import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { entries, write } from '../package/consumer.js'
import { expectDocumented, failureOf } from './manual.js'
import { Project } from './project.js'

const tools = ['jest', 'jest-environment-jsdom', 'ts-jest', 'babel-jest', 'typescript']
const babel = ['core', 'preset-env', 'preset-typescript', 'plugin-proposal-decorators'].map((name) => `@babel/${name}`)
const types = ['jest', 'node', 'react', 'react-dom'].map((name) => `@types/${name}`)
const peers = ['immutable', 'react', 'react-dom', 'vue']

describe('a CommonJS project', () => {
  let project: Project

  before(async () => {
    project = await Project.create('jest', { source: '.', add: [...tools, ...babel, ...types, ...peers] })
    const imports = entries.map((entry, index) => `import * as entry${index} from '${entry}'`)
    const fields = entries.map((entry, index) => `'${entry}': entry${index}`)
    write(project.folder, { 'entries.ts': `${imports.join('\n')}\nexport const entries = { ${fields.join()} }\n` })
    cpSync('test/exports.json', join(project.folder, 'exports.json'))
  })
  after(() => project?.remove())

  const jest = (...args: string[]) => project.run('npx', '--no', '--', 'jest', '--no-cache', '--no-watchman', ...args)

  for (const [transformer, args] of Object.entries({ 'ts-jest': ['--preset', 'ts-jest'], 'babel-jest': [] })) {
    for (const environment of ['node', 'jsdom']) {
      it(`passes its tests of every entry with ${transformer}, in Jest's ${environment} environment`, async () => {
        const report = JSON.parse((await jest(...args, '--env', environment, '--json')).stdout)
        expect(report.numPassedTests).to.equal(report.numTotalTests).and.be.above(entries.length)
      })
    }
  }

  it("fails as the manual says without Babel's plugin", async () => {
    const undo = project.edit(
      'babel.config.json',
      '["@babel/plugin-proposal-decorators", { "version": "2023-11" }]',
      '',
    )
    const printed = await failureOf(jest()).finally(undo)
    expectDocumented(printed, "Support for the experimental syntax 'decorators' isn't currently enabled")
  })

  it('compiles with "module": "commonjs", and its output runs', async () => {
    await project.run('npx', '--no', '--', 'tsc', '--outDir', 'node_modules/.compiled')
    const script = `
      require('./node_modules/.compiled/entries.js')
      const { todos } = require('./node_modules/.compiled/store.js').createStore().actions
      todos.add('Water the plants')
      console.log(todos.remaining)`
    expect(await project.run(process.execPath, '-e', script)).to.deep.equal({ stdout: '1\n', stderr: '' })
  })

  it('gets one copy of every entry from require and import, in Node', async () => {
    const script = `
      const differences = async (entry) =>
        Object.entries(await import(entry)).filter(([name, value]) => require(entry)[name] !== value)
      Promise.all(${JSON.stringify(entries)}.map(differences)).then((found) => console.log(found.flat().length))`
    expect(await project.run(process.execPath, '-e', script)).to.deep.equal({ stdout: '0\n', stderr: '' })
  })
})
