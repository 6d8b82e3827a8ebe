import { expect } from 'chai'
import { compilers, install } from './consumer.js'
import { type Editor, openEditor } from './editors.js'

const method = '@ActionCommand() add(text: string) { this.draft.items.push({ text, done: false }) }'
const application = `
import { ActionCommand, ActionFactory, ANY, ObservableStore } from 'leafdux'
interface Todo { text: string; done: boolean }
class Todos extends ActionFactory.of({ items: [] as Todo[], filter: 'all' }) {
  /** Puts a todo last. */
  ${method}
}
class User extends ActionFactory.of({ name: '' }) {}
const store = new ObservableStore({ leaves: { todos: Todos, user: User } })
`

for (const [version, compiler] of Object.entries(compilers)) {
  describe(`the editor, on TypeScript ${version}`, () => {
    let editor: Editor

    before(async () => (editor = await openEditor(await install(), compiler)))
    after(() => editor?.close())

    const offered = (line: string) => editor.completions(application + line)
    const hover = async (line: string) => (await editor.hover(application + line)).replace(/\s+/g, ' ')

    it("goes from an action's call to the user's method", async () => {
      expect(await editor.definitions(`${application}store.actions.todos.a¦dd('x')`)).to.deep.equal([method])
    })

    it("shows the method's own signature and comment", async () => {
      expect(await hover(`store.actions.todos.a¦dd('x')`))
        .to.contain('Todos.add(text: string): void')
        .and.contain('Puts a todo last.')
    })

    for (const [name, rest] of Object.entries({ get: '', select: '', observe: ', () => {}' })) {
      const offeredIn = (path: string) => offered(`store.${name}(${path}${rest})`)

      it(`completes the steps of an array path in ${name}`, async () => {
        expect(await offeredIn(`['¦']`)).to.have.members(['todos', 'user'])
        expect(await offeredIn(`['todos', '¦']`)).to.have.members(['items', 'filter'])
        expect(await offeredIn(`['todos', 'items', 0, 'te¦']`)).to.have.members(['text', 'done'])
        expect(await offeredIn(`['todos', 'it¦', 0]`)).to.have.members(['items', 'filter'])
      })

      it(`completes the steps of a dotted path in ${name}`, async () => {
        expect(await offeredIn(`'¦'`)).to.have.members(['todos', 'user'])
        expect(await offeredIn(`'todos.¦'`)).to.include.members(['todos.items', 'todos.filter'])
        expect(await offeredIn(`'todos.items.0.te¦'`)).to.include.members(['todos.items.0.text', 'todos.items.0.done'])
      })
    }

    it('completes a path before the listener is written, and after ANY', async () => {
      expect(await offered(`store.observe(['todos', '¦'])`)).to.have.members(['items', 'filter'])
      expect(await offered(`store.observe('user.¦')`)).to.include('user.name')
      expect(await offered(`store.observe(['todos', 'items', ANY, '¦'])`)).to.have.members(['text', 'done'])
    })

    it("shows values in the user's own types", async () => {
      expect(await hover(`store.observe('todos.items.0', (ne¦xt) => {})`)).to.contain('next: Todo | undefined')
      expect(await hover(`const it¦ems = store.select('todos.items')`)).to.contain('items: Selection<Todo[]>')
      expect(await hover('const ro¦ot = store.getState()')).to.contain(
        'root: { todos: { items: Todo[]; filter: string; }; user: { name: string; }; }',
      )
      expect(await hover('st¦ore')).to.contain(
        'store: ObservableStore<{ todos: typeof Todos; user: typeof User; }, {}, unknown, unknown>',
      )
    })

    for (const [line, hint] of [
      [`store.get(['todos', 'fliter'])`, `Did you mean '"filter"'?`],
      [`store.observe(['todos', 'fliter'], (next) => next)`, `Did you mean '"filter"'?`],
      [`store.observe('todos.fliter', (next) => next)`, '"todos.filter"'],
    ]) {
      it(`names the step that was meant, in one line, for ${line}`, async () => {
        const errors = await editor.errors(application + line)
        expect(errors).to.have.length(1)
        expect(errors[0]).to.contain(hint).and.not.contain('\n')
      })
    }
  })
}
