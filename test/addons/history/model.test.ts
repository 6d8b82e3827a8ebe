import { expect } from 'chai'
import fc from 'fast-check'
import { createHistory } from 'leafdux/history'
import { seeded } from '../../support/properties.js'
import { homes } from './setup.js'

type Key = 'a' | 'b' | 'other'
type Move = { do: 'set' | 'load' | 'reset' | 'undo' | 'redo'; key: Key; value: number }

const move: fc.Arbitrary<Move> = fc.record({
  do: fc.constantFrom(
    'set',
    'set',
    'set',
    'set',
    'set',
    'set',
    'undo',
    'undo',
    'undo',
    'undo',
    'redo',
    'redo',
    'redo',
    'load',
    'reset',
  ),
  key: fc.constantFrom('a', 'b', 'other'),
  value: fc.nat(3),
})
const gesture = fc.oneof(
  { weight: 12, arbitrary: move },
  { weight: 6, arbitrary: fc.array(move, { maxLength: 4 }) },
  { weight: 1, arbitrary: fc.constant('clear' as const) },
)

/** Undo as one would explain it: a list of states, and a finger on one of them. */
class Model {
  state = { a: 0, b: 0, other: 0 }
  list = [{ a: 0, b: 0 }]
  at = 0
  /** Whether the gesture so far ends in an undo, a redo or a baseline, rather than an edit. */
  quiet = false
  readonly limit: number

  constructor(limit: number) {
    this.limit = limit
  }

  get tracked() {
    return { a: this.state.a, b: this.state.b }
  }

  get edited() {
    return JSON.stringify(this.tracked) !== JSON.stringify(this.list[this.at])
  }

  /** Answers can leave a step with nothing to take back, and then it is passed over. */
  nearest(direction: number) {
    let to = this.at + direction
    while (JSON.stringify(this.list[to]) === JSON.stringify(this.tracked)) to += direction
    return this.list[to] && to
  }

  apply({ do: what, key, value }: Move) {
    if (what === 'undo' || what === 'redo') {
      if (what === 'redo' && this.edited) return
      this.endStep()
      const to = this.nearest(what === 'undo' ? -1 : 1)
      if (to === undefined) return
      Object.assign(this.state, this.list[to])
      const [first, last] = [Math.min(this.at, to), Math.max(this.at, to)]
      this.list.splice(first + 1, last - first - 1)
      this.at = what === 'undo' ? first : first + 1
      this.quiet = true
    } else {
      this.state[key] = what === 'reset' ? 0 : value
      this.quiet = what !== 'set' && key !== 'other'
      if (this.quiet) this.clear()
    }
  }

  endStep() {
    if (this.quiet) this.list[this.at] = this.tracked
    else if (this.edited) {
      this.list = [...this.list.slice(0, this.at + 1), this.tracked].slice(-this.limit - 1)
      this.at = this.list.length - 1
    }
  }

  clear() {
    this.list = [this.tracked]
    this.at = 0
  }
}

describe('undo and redo', () => {
  for (const [home, createStore] of Object.entries(homes)) {
    it(`match a simple model in ${home}`, () => {
      const observer = fc.constantFrom('none', 'before', 'after')
      const gestures = fc.array(gesture, { maxLength: 40, size: 'max' })
      const property = fc.property(gestures, fc.constantFrom(1, 3, 100), observer, (gestures, limit, observer) => {
        const store = createStore()
        const answer = () => store.observe('a', () => store.actions.b.update((b) => (b + 1) % 4))
        if (observer === 'before') answer()
        const history = createHistory(store, { leaves: ['a', 'b'], limit })
        if (observer === 'after') answer()
        const model = new Model(limit)
        let told = [false, false]
        history.subscribe(() => (told = [history.canUndo, history.canRedo]))

        const perform = (move: Move) => {
          const { key, value } = move
          model.apply(move)
          if (move.do === 'set') store.actions[key].set(value)
          else if (move.do === 'load') store.load({ [key]: value })
          else if (move.do === 'reset') store.reset(key)
          else history[move.do]()
        }

        for (const gesture of gestures) {
          const { a } = model.state
          model.quiet = false
          if (gesture === 'clear') [history, model].forEach((each) => each.clear())
          else if (Array.isArray(gesture)) store.batch(() => gesture.forEach(perform))
          else perform(gesture)
          if (observer !== 'none' && model.state.a !== a) model.state.b = (model.state.b + 1) % 4
          model.endStep()

          const flags = [-1, 1].map((direction) => model.nearest(direction) !== undefined)
          expect([store.getState(), told, [history.canUndo, history.canRedo]]).to.deep.equal([
            model.state,
            flags,
            flags,
          ])
        }
      })
      fc.assert(property, seeded(10, 500))
    })
  }
})
