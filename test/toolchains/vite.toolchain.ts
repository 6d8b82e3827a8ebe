import { expect } from 'chai'
import { expectDocumented, failureOf } from './manual.js'
import { Project } from './project.js'
import { whileServing } from './server.js'
import { generators } from './versions.js'
import { errorAt, visit } from './visit.js'

const preview = 'vite preview --host 127.0.0.1 --port 0'
const dev = 'vite --host 127.0.0.1 --port 0'

const create = (name: 'react' | 'vue' | 'svelte', template: string, add?: string[]) =>
  Project.create(name, { template: [generators.vite, '--template', template, '--no-interactive'], source: 'src', add })

const turnOnDecorators = (project: Project) =>
  project.edit('tsconfig.app.json', '"compilerOptions": {', '"compilerOptions": { "experimentalDecorators": true,')

/** The tests that every template has, once it is set up. */
function itWorks(projectOf: () => Project) {
  it('builds, runs an action and a thunk, and reloads with saved state', async () => {
    await projectOf().run('npm', 'run', 'build')
    await whileServing(projectOf(), preview, visit)
  })

  it('does the same on the development server', () => whileServing(projectOf(), dev, visit))
}

describe("Vite's React Compiler template", () => {
  let project: Project
  before(async () => {
    project = await create('react', 'react-compiler-ts', ['@babel/plugin-syntax-decorators'])
    turnOnDecorators(project)
  })
  after(() => project?.remove())

  it("fails as the manual says without Babel's plugin", async () => {
    const printed = await failureOf(project.run('npm', 'run', 'build'))
    expectDocumented(printed, "Support for the experimental syntax 'decorators' isn't currently enabled")
  })

  describe('with the plugin', () => {
    const plugins = "plugins: [['@babel/plugin-syntax-decorators', { version: 'legacy' }]]"
    before(() => void project.edit('vite.config.ts', 'babel({', `babel({ ${plugins},`))

    itWorks(() => project)

    it('has had its component compiled', () =>
      whileServing(project, dev, async (url) => {
        expect(await (await fetch(`${url}/src/App.tsx`)).text()).to.include('compiler-runtime')
      }))
  })
})

describe("Vite's Vue template", () => {
  let project: Project
  before(async () => void (project = await create('vue', 'vue-ts')))
  after(() => project?.remove())

  it('builds, and then fails as the manual says, without experimentalDecorators', async () => {
    await project.run('npm', 'run', 'build')
    expectDocumented(await whileServing(project, preview, errorAt), 'SyntaxError: Invalid or unexpected token')
  })

  describe('with experimentalDecorators', () => {
    before(() => void turnOnDecorators(project))
    itWorks(() => project)
  })
})

describe("Vite's Svelte template", () => {
  let project: Project
  before(async () => {
    project = await create('svelte', 'svelte-ts')
    turnOnDecorators(project)
  })
  after(() => project?.remove())

  it('passes svelte-check', async () => {
    expect((await project.run('npm', 'run', 'check')).stdout).to.match(/\b0 errors/i)
  })

  itWorks(() => project)
})
