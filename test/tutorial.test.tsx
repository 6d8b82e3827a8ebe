import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { act, cleanup, fireEvent, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { withPage } from './support/page.js'
import { fakeTime } from './support/time.js'
import { tutorialSteps } from './support/tutorial.js'

describe('the tutorial', () => {
  const steps = tutorialSteps()
  const folders: string[] = []
  const { FormData } = globalThis
  const { info } = console
  let clock
  let reported: string[]

  withPage()
  beforeEach(() => {
    reported = []
    console.info = (error) => reported.push(error.message)
    Object.assign(globalThis, { FormData: window.FormData, localStorage: window.localStorage })
  })
  afterEach(() => {
    clock?.uninstall()
    console.info = info
    globalThis.FormData = FormData
    Reflect.deleteProperty(globalThis, 'localStorage')
    for (const folder of folders.splice(0)) rmSync(folder, { recursive: true })
  })

  function write(step: number) {
    mkdirSync('.build/docs', { recursive: true })
    const folder = resolve(mkdtempSync('.build/docs/tutorial-'))
    folders.push(folder)
    mkdirSync(join(folder, 'src'))
    for (const [name, text] of Object.entries(steps[step]!.files)) writeFileSync(join(folder, name), text)
    return folder
  }

  /** Loads the application afresh, as it is after a step. */
  async function open(step: number) {
    clock?.uninstall()
    const { default: App } = await import(pathToFileURL(join(write(step), 'src/App.tsx')).href)
    clock = fakeTime()
    const page = render(<App />)
    const rows = () => [...page.container.querySelectorAll('p:has(button)')]
    return {
      page,
      books: () => rows().map((row) => row.textContent),
      wait: (time: number) => act(() => clock.tickAsync(time)),
      click: (name: string) => fireEvent.click(page.getByText(name)),
      star: (index: number) => fireEvent.click(rows()[index]!.querySelector('button')!),
      async add(title: string) {
        const field = page.getByPlaceholderText('Add a title') as HTMLInputElement
        field.value = title
        await act(async () => fireEvent.submit(field.form!))
      },
    }
  }

  steps.forEach(({ title }, step) => {
    it(`compiles after "${title}"`, () => {
      const folder = write(step)
      const compilerOptions = { noImplicitAny: true, experimentalDecorators: true, skipLibCheck: true }
      const config = {
        extends: '../../../test/tsconfig.json',
        compilerOptions,
        include: ['src', '../../../src/index.ts'],
      }
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config))
      execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], { stdio: 'inherit' })
    })
  })

  it('adds and stars a title', async () => {
    const { page, add, star, books } = await open(0)
    await add('Kim')
    star(0)
    expect([books(), page.getByRole('heading').textContent]).to.deep.equal([['★ Kim'], '1 starred'])
  })

  it('loads once for two clicks, and says that it is waiting', async () => {
    const { page, click, wait, books } = await open(1)
    click('Suggest')
    click('Suggest')
    page.getByText('Waiting…')
    await wait(500)
    expect(books()).to.deep.equal(['☆ Emma', '☆ Ulysses'])
  })

  it('shows both stars at once, and takes back the refused one', async () => {
    const { page, click, wait, star, books } = await open(2)
    click('Suggest')
    await wait(500)
    star(1)
    star(0)
    expect(books()).to.deep.equal(['★ Emma', '★ Ulysses'])
    await wait(1000)
    expect([books(), reported]).to.deep.equal([['★ Emma', '☆ Ulysses'], ['Finish it first']])
    page.getByText('Finish it first')
  })

  it('undoes, and has its list after a reload', async () => {
    const { add, click, wait } = await open(3)
    await add('Kim')
    await add('Emma')
    click('Undo')
    await wait(0)
    cleanup()
    expect((await open(3)).books()).to.deep.equal(['☆ Kim'])
  })
})
