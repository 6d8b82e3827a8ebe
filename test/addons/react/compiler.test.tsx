import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'
import { act, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { version } from 'react'
import { withPage } from '../../support/page.js'
import { deferred } from '../../support/time.js'
import { type AppStore, createApp, createStore } from './app.js'

const require = createRequire(import.meta.url)

/** Gives the module's components, compiled and bound to those hooks, and the names of those that the compiler took. */
function compile(hooks: object) {
  const compiled: string[] = []
  const logger = { logEvent: (_, { kind, fnName }) => kind === 'CompileSuccess' && compiled.push(fnName) }
  const source = readFileSync(new URL('compiled-page.tsx', import.meta.url), 'utf8')
  const { code } = require('@babel/core').transformSync(
    transformSync(source, { loader: 'tsx', jsx: 'preserve' }).code,
    {
      filename: 'compiled-page.jsx',
      configFile: false,
      parserOpts: { plugins: ['jsx'] },
      plugins: [['babel-plugin-react-compiler', { logger, panicThreshold: 'all_errors' }]],
    },
  )
  const scope = { ...hooks, require, module: { exports: {} } }
  const script = transformSync(code, { loader: 'jsx', jsx: 'automatic', format: 'cjs' }).code
  compileFunction(script, Object.keys(scope))(...Object.values(scope))
  return { compiled, page: scope.module.exports as typeof import('./compiled-page.js') }
}

// The compiler's output for React 18 needs a runtime from another package.
if (version.startsWith('19')) {
  describe('the hooks under the React Compiler', () => {
    withPage()
    const app = createApp()
    let compiled: string[], page: ReturnType<typeof compile>['page'], store: AppStore
    const wrapper = ({ children }) => <app.Provider store={store}>{children}</app.Provider>
    const shown = () => document.body.textContent

    before(() => void ({ compiled, page } = compile(app)))
    beforeEach(() => void (store = createStore()))

    it('leave every component fit to be compiled', () => {
      expect(compiled).to.have.members(Object.keys(page)).and.have.length(6)
    })

    for (const name of ['ByPath', 'BySelector'] as const) {
      it(`follow the store and the props, in ${name}`, () => {
        const Row = page[name]
        const { rerender } = render(<Row index={0} />, { wrapper })
        act(() => store.actions.rows.rename(0, 'A'))
        expect(shown()).to.equal('A')
        rerender(<Row index={1} />)
        expect(shown()).to.equal('b')
        act(() => store.actions.rows.rename(1, 'B'))
        expect(shown()).to.equal('B')
      })
    }

    it('follow a getter, although its selector is never made again', () => {
      render(<page.ByGetter />, { wrapper })
      act(() => store.actions.rows.rename(0, 'A'))
      expect(shown()).to.equal('Abc')
    })

    it("follow a thunk's status", async () => {
      render(<page.Status index={1} />, { wrapper })
      const answer = deferred<string>()
      act(() => void store.actions.rows.fetch(1, answer.promise))
      expect(shown()).to.equal('busy')
      await act(async () => answer.resolve('B'))
      expect(shown()).to.equal('idle')
    })

    it('give an effect a built object for each change', () => {
      render(<page.Copied />, { wrapper })
      act(() => store.actions.count.set(1))
      expect(shown()).to.equal('1')
    })

    it('are needed, as the manual says: a direct read stays as it was through a later render', () => {
      const { rerender, container } = render(<page.Direct index={0} />, { wrapper })
      act(() => store.actions.count.set(1))
      rerender(<page.Direct index={1} />)
      expect(container.innerHTML).to.equal('<p title="1">0</p>')
    })
  })
}
