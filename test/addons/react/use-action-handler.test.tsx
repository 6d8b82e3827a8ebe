import { render, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { build } from 'esbuild'
import { ActionRegister, type HandlerOptions } from 'leafdux/pipeline'
import { useActionHandler } from 'leafdux/react'
import { StrictMode, Suspense, useEffect } from 'react'
import { renderToString } from 'react-dom/server'
import { expectMistake } from '../../support/errors.js'
import { deferred } from '../../support/time.js'
import { createGate } from './app.js'
import { quietly, withPage } from '../../support/page.js'

describe('useActionHandler', () => {
  withPage()
  let register: ActionRegister<{ save: number; close: number }>

  beforeEach(() => {
    register = new ActionRegister()
  })

  function Handler({
    says,
    name = 'save',
    ...options
  }: { says: string; name?: 'save' | 'close' } & HandlerOptions<number>) {
    useActionHandler(register, name, (payload) => `${says} ${payload}`, options)
    return null
  }

  it('holds one handler from mounting to unmounting, under StrictMode too', async () => {
    const page = render(
      <StrictMode>
        <Handler says="saved" />
      </StrictMode>,
    )
    expect(await register.dispatch('save', 1)).to.deep.equal(['saved 1'])
    page.unmount()
    expect(register.hasAction('save')).to.equal(false)
  })

  it("calls the latest render's handler and condition, in the same place in the order", async () => {
    const page = render(<Handler says="old" condition={() => false} metadata={{ tags: [] }} />)
    register.register('save', () => 'other')
    page.rerender(<Handler says="new" condition={(payload) => payload > 1} metadata={{ tags: [] }} />)
    expect(await register.dispatch('save', 1)).to.deep.equal(['other'])
    expect(await register.dispatch('save', 2)).to.deep.equal(['new 2', 'other'])
  })

  it('does not arm a spent once handler again by rendering', async () => {
    const page = render(<Handler says="first" once />)
    expect(await register.dispatch('save', 1)).to.deep.equal(['first 1'])
    page.rerender(<Handler says="second" once />)
    expect(await register.dispatch('save', 2)).to.deep.equal([])
  })

  it('registers again when an option, the metadata, the name or the register changes', () => {
    const page = render(<Handler says="" priority={1} metadata={{ tab: 'a' }} />)
    const registered = () => register.getHandlers('save').map(({ priority, metadata }) => [priority, metadata.tab])
    page.rerender(<Handler says="" priority={2} metadata={{ tab: 'a' }} />)
    expect(registered()).to.deep.equal([[2, 'a']])
    page.rerender(<Handler says="" priority={2} metadata={{ tab: 'b' }} />)
    expect(registered()).to.deep.equal([[2, 'b']])
    page.rerender(<Handler says="" name="close" />)
    expect(register.getActionNames()).to.deep.equal(['close'])
    const old = register
    register = new ActionRegister()
    page.rerender(<Handler says="" name="close" />)
    expect([old.getActionNames(), register.getActionNames()]).to.deep.equal([[], ['close']])
  })

  it("never hands a run of the old name to the new name's handler", async () => {
    const [started, attempt] = [deferred(), deferred()]
    const heard: string[] = []
    const useHandler = (name: 'save' | 'close') =>
      useActionHandler(register, name, () => (started.resolve(), heard.push(name) === 1 && attempt.promise), {
        retries: 1,
        retryDelay: 0,
      })
    const hook = renderHook(useHandler, { initialProps: 'save' })
    const run = register.dispatch('save', 1)
    await started.promise
    hook.rerender('close')
    attempt.reject(new Error('try again'))
    register.onHandlerError(() => {})
    await run
    expect(heard).to.deep.equal(['save', 'save'])
  })

  it("is in place for a dispatch from a child's effect", async () => {
    let results
    const Child = () => (useEffect(() => void (results = register.dispatch('save', 1)), []), null)
    const Parent = () => (useActionHandler(register, 'save', () => 'parent'), (<Child />))
    render(<Parent />)
    expect(await results).to.deep.equal(['parent'])
  })

  it('stays while a Suspense fallback hides its component', () => {
    const gate = createGate()
    const Slow = () => (gate.pass(), null)
    const tree = (sibling) => (
      <Suspense fallback="waiting">
        <Handler says="" />
        {sibling}
      </Suspense>
    )
    const page = render(tree(null))
    page.rerender(tree(<Slow />))
    expect([page.container.textContent, register.hasAction('save')]).to.deep.equal(['waiting', true])
  })

  it('registers nothing on a server', () => {
    renderToString(<Handler says="" />)
    expect(register.hasAction('save')).to.equal(false)
  })

  it('refuses bad arguments, and options that the register does not know', () => {
    const use =
      (...args) =>
      () =>
        quietly(() => renderHook(() => (useActionHandler as any)(...args)))
    expectMistake(use(undefined, 'save', String), 'bad-argument', 'useActionHandler: register')
    expectMistake(use(register, 'save', undefined), 'bad-argument', 'useActionHandler: handler')
    expectMistake(use(register, 'save', String, null), 'bad-argument', 'useActionHandler: options')
    expectMistake(use(register, 'save', String, { prority: 1 }), 'bad-option', 'prority')
  })

  it('does not bring the pipeline into a bundle', async () => {
    const entryPoints = ['src/addons/react/index.ts']
    const { metafile } = await build({ entryPoints, bundle: true, packages: 'external', write: false, metafile: true })
    const files = Object.keys(metafile.inputs)
    expect(files).to.include('src/addons/react/use-action-handler.ts')
    expect(files.filter((file) => file.includes('/pipeline/'))).to.deep.equal([])
  })
})
