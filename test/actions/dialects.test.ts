import { execFileSync } from 'node:child_process'
import { transformSync } from '@babel/core'
import { expect } from 'chai'
import * as leafdux from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { actionLog } from '../support/stores.js'

for (const version of ['2018-09', 'legacy', '2023-11']) {
  describe(`decorators compiled as ${version} @once`, () => {
    const run = (source: string, ...args: unknown[]) => {
      const options = { version, ...(version === '2018-09' && { decoratorsBeforeExport: true }) }
      const plugins = [['@babel/plugin-proposal-decorators', options]]
      const { code } = transformSync(source, {
        plugins,
        sourceType: 'script',
        parserOpts: { allowReturnOutsideFunction: true },
      })!
      // oxlint-disable-next-line no-implied-eval -- the compiler's output is what is being tested
      return new Function(...Object.keys(leafdux), 'middleware', code!)(...Object.values(leafdux), ...args)
    }

    it('make actions, thunks and computed getters, which are inherited and can be overridden', async () => {
      const log = actionLog()
      const { parent, child } = run(
        `class Parent extends ActionFactory.of({ n: 0 }) {
          @ActionCommand() add(by) { this.draft.n += by }
          @ActionReducer() set(n) { return () => ({ n }) }
          @ActionThunk() async load() { this.add(await this.task.wait(1)) }
          @Computed() get boxed() { return [this.state.n] }
        }
        class Child extends Parent {
          add(by) { super.add(by * 10) }
          @ActionCommand() set(n) { this.draft.n = -n }
        }
        return new ObservableStore({ leaves: { parent: Parent, child: Child }, middleware: [middleware] }).actions`,
        log.middleware,
      )
      for (const factory of [parent, child]) {
        factory.set(2)
        await factory.load()
      }
      expect([parent.boxed, child.boxed, child.boxed === child.boxed]).to.deep.equal([[3], [8], true])
      expect(log.types().slice(4)).to.deep.equal([
        'child.set',
        'child.load/pending',
        'child.add',
        'child.load/fulfilled',
      ])
    })

    it('are refused in the wrong place, or without parentheses', () => {
      const inClass = (member) => () => run(`class Leaf extends ActionFactory { ${member} }`)
      expectMistake(inClass('@ActionCommand() static add() {}'), 'bad-decorator', 'add')
      expectMistake(inClass('@ActionCommand() get add() {}'), 'bad-decorator', 'add')
      expectMistake(inClass('@Computed() set add(_) {}'), 'bad-decorator', 'add')
      expectMistake(inClass('@ActionCommand add() {}'), 'missing-parentheses', 'add')
      expectMistake(inClass('@Computed get add() {}'), 'missing-parentheses', 'add')
    })
  })
}

describe('a factory @once', () => {
  for (const polyfill of ['@abraham/reflection', 'reflect-metadata']) {
    it(`works where ${polyfill} was loaded first`, () => {
      const program = `
        await import('${polyfill}')
        const { ObservableStore, valueLeaf } = await import('./src/index.ts')
        const { n } = new ObservableStore({ leaves: { n: class extends valueLeaf(0) {} } }).actions
        n.set(5)
        process.stdout.write(String(n.state))`
      const args = ['--import', './test/register.js', '--input-type=module', '-e', program]
      expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).to.equal('5')
    })
  }
})
