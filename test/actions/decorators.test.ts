import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed, decorate, ObservableStore } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { actionLog, Counter } from '../support/stores.js'

const experimental = process.env.TSX_TSCONFIG_PATH!.includes('experimental')
const mounted = (Factory): any => new ObservableStore({ leaves: { c: Factory } }).actions.c

describe('the decorators', () => {
  it('are applied in the dialect and with the fields that this mode is named for', () => {
    let argumentCount = 0
    let assigned = false
    const probe: any = (...args) => void (argumentCount = args.length)
    class Parent {
      set field(_value) {
        assigned = true
      }
    }
    class Probed extends Parent {
      override field = 1
      @probe method() {}
    }
    new Probed()
    expect(argumentCount).to.equal(experimental ? 3 : 2)
    expect(assigned).to.equal(process.env.TSX_TSCONFIG_PATH!.includes('assign'))
  })

  it('patch no global', () => {
    expect(Reflect).not.to.have.property('getMetadata')
  })

  it('stack with another method decorator in either order', () => {
    const calls: string[] = []
    const wrap = (body) =>
      function (this: unknown, ...args) {
        calls.push(args.join())
        return body.apply(this, args)
      }
    const logged: any = (target, _name, descriptor) =>
      descriptor ? { ...descriptor, value: wrap(descriptor.value) } : wrap(target)
    class Stacked extends Counter {
      @logged @ActionCommand() outside(amount) {
        this.draft.count += amount
      }
      @ActionCommand() @logged inside(amount) {
        this.draft.count += amount
      }
    }
    const { types, middleware } = actionLog()
    const { actions } = new ObservableStore({ leaves: { c: Stacked }, middleware: [middleware] })
    actions.c.outside(1)
    actions.c.inside(2)
    expect([actions.c.state.count, calls, types()]).to.deep.equal([3, ['1', '2'], ['c.outside', 'c.inside']])
  })

  describe('through decorate', () => {
    it('make actions, thunks and computed getters', async () => {
      class Plain extends ActionFactory.of({ n: 1 }) {
        double() {
          this.draft.n *= 2
        }
        async twice() {
          this.double()
          this.double()
        }
        get boxed() {
          return [this.state.n]
        }
      }
      const plain = mounted(decorate(Plain, { double: ActionCommand(), twice: ActionThunk(), boxed: Computed() }))
      await plain.twice()
      expect(plain.boxed).to.deep.equal([4]).and.equal(plain.boxed)
    })

    it('mix with decorator syntax in one family, the subclass winning', () => {
      class Middle extends Counter {
        override add(): any {
          this.draft.count = 1
        }
      }
      decorate(Middle, { add: ActionCommand() })
      class Last extends Middle {
        @ActionReducer() override add() {
          return () => ({ count: 2 })
        }
      }
      const counts = [Middle, Last, Counter].map(mounted).map((factory) => (factory.add(3), factory.state.count))
      expect(counts).to.deep.equal([1, 2, 3])
    })

    it('refuse what is not there, or not a factory', () => {
      const anyDecorate = decorate as any
      expectMistake(() => anyDecorate(class extends Counter {}, { typo: ActionCommand() }), 'bad-decorator', 'typo')
      expectMistake(() => anyDecorate(class extends Counter {}, { leaf: ActionCommand() }), 'bad-decorator', 'leaf')
      expectMistake(() => anyDecorate(class extends Counter {}, { add: ActionCommand }), 'missing-parentheses', 'add')
      expectMistake(() => anyDecorate(class extends Counter {}, { add: true }), 'bad-argument', 'add')
      expectMistake(() => anyDecorate(class extends Counter {}), 'bad-argument')
      expectMistake(() => anyDecorate(class {}, {}), 'bad-factory')
    })
  })

  for (const [name, factory] of Object.entries<any>({ ActionReducer, ActionCommand, ActionThunk, Computed })) {
    describe(`${name} refuses`, () => {
      const made = factory()
      const symbol = Symbol('named')

      it('to be used without its parentheses', () => {
        const define = () => {
          class Wrong extends Counter {
            @factory act() {}
          }
          return Wrong
        }
        expectMistake(define, 'missing-parentheses', 'act')
      })

      it('a field, a static, a symbol and a member of another sort', () => {
        const definitions = {
          field() {
            class Wrong extends Counter {
              @made field = () => {}
            }
            return Wrong
          },
          fixed() {
            class Wrong extends Counter {
              @made static fixed() {}
            }
            return Wrong
          },
          named() {
            class Wrong extends Counter {
              @made [symbol]() {}
            }
            return Wrong
          },
          other() {
            class Wrong extends Counter {
              @made get other() {
                return 1
              }
              @made set otherSetter(_) {}
            }
            return Wrong
          },
        }
        for (const [member, define] of Object.entries(definitions)) expectMistake(define, 'bad-decorator', member)
      })

      it('a #private member', () => {
        // Called by hand, since experimentalDecorators has no syntax for this.
        const context = { kind: name === 'Computed' ? 'getter' : 'method', name: '#hidden', private: true }
        expectMistake(() => made(() => {}, context), 'bad-decorator', '#hidden')
      })
    })
  }
})
