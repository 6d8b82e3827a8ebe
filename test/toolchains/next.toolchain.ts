import { expect } from 'chai'
import { write } from '../package/consumer.js'
import { filesOf } from './manual.js'
import { Project } from './project.js'
import { whileServing } from './server.js'
import { generators } from './versions.js'
import { visit, withPage } from './visit.js'

describe('Next.js, as create-next-app makes it', () => {
  let project: Project
  let printed: string

  before(async () => {
    const template = [generators.next, '--yes', '--use-npm', '--skip-install', '--disable-git'] as const
    project = await Project.create('next', { template: [...template], source: 'app' })
    // Or else the build may ask a server on the internet about upgrades. It has no bearing on what is compiled.
    project.edit('next.config.ts', '/* config options here */', 'experimental: { agentUpgrade: false },')
    write(project.folder, filesOf('docs/nextjs.md'))
    printed = (await project.run('npm', 'run', 'build')).stdout
  })
  after(() => project?.remove())

  const start = 'next start --hostname 127.0.0.1 --port 0'

  it('builds with Turbopack', () => expect(printed).to.include('Turbopack'))

  it('renders what a server component put in a store of its own', () =>
    whileServing(project, start, async (url) => {
      expect(await (await fetch(url)).text())
        .to.include('<li>From the server</li>')
        .and.include('1 left')
    }))

  it('hydrates, runs an action and a thunk, and hydrates again with saved state', () =>
    whileServing(project, start, (url) => visit(url, ['From the server'])))

  it("runs the manual's shop, whose cart outlasts a reload", () =>
    whileServing(project, start, (url) =>
      withPage(async (page) => {
        const errors: Error[] = []
        page.on('pageerror', (error) => errors.push(error))
        await page.goto(`${url}/shop`)
        // React marks the elements that it has hydrated. A click before that is lost.
        await page.waitForFunction(() => /__react/.test(Object.keys(document.querySelector('button') ?? {}).join()))
        await page.getByRole('button', { name: 'Fern' }).click()
        await page.getByText('1 in the cart').waitFor()
        await page.reload()
        await page.getByText('1 in the cart').waitFor()
        expect(errors).to.deep.equal([])
      }),
    ))
})
