import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect } from 'chai'
import type * as TypeScript from 'typescript-6'
import { install } from './consumer.js'

const application = `
import { ActionCommand, ActionFactory, ANY, ObservableStore } from 'leafdux'
interface Todo { text: string; done: boolean }
class Todos extends ActionFactory.of({ items: [] as Todo[], filter: 'all' }) {
  /** Puts a todo last. */
  @ActionCommand() add(text: string) { this.draft.items.push({ text, done: false }) }
}
class User extends ActionFactory.of({ name: '' }) {}
const store = new ObservableStore({ leaves: { todos: Todos, user: User } })
`

// TypeScript 7 has no language service that can be called in process.
for (const compiler of ['typescript-5', 'typescript-6']) {
  const ts = createRequire(import.meta.url)(compiler) as typeof TypeScript

  describe(`the editor, on TypeScript ${ts.versionMajorMinor}`, () => {
    let service: TypeScript.LanguageService
    let file: string
    let text = application

    before(async () => {
      const folder = await install()
      file = join(folder, 'app.ts').replaceAll('\\', '/')
      const read = (name: string) => (name === file ? text : ts.sys.readFile(name))
      const settings = { strict: true, target: 'ES2022', module: 'nodenext', types: [] }
      const { options } = ts.convertCompilerOptionsFromJson(settings, folder)
      service = ts.createLanguageService({
        getCompilationSettings: () => options,
        getCurrentDirectory: () => folder,
        getDefaultLibFileName: ts.getDefaultLibFilePath,
        getScriptFileNames: () => [file],
        getScriptVersion: (name) => (name === file ? text : ''),
        getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
        fileExists: (name) => name === file || ts.sys.fileExists(name),
        readFile: read,
      })
    })

    /** Types a line at the end of the application, and gives the position of the `|` in it. */
    function type(line: string) {
      text = application + line.replace('|', '')
      return application.length + line.indexOf('|')
    }
    const offered = (line: string) =>
      service.getCompletionsAtPosition(file, type(line), {})?.entries.map(({ name }) => name)
    const hover = (line: string) =>
      ts.displayPartsToString(service.getQuickInfoAtPosition(file, type(line))?.displayParts).replace(/\s+/g, ' ')
    const errors = (line: string) => {
      type(line)
      return service.getSemanticDiagnostics(file).map((each) => ts.flattenDiagnosticMessageText(each.messageText, ' '))
    }

    it("goes from an action's call to the user's method", () => {
      const definitions = service.getDefinitionAtPosition(file, type(`store.actions.todos.a|dd('x')`))
      expect(definitions?.map(({ fileName, textSpan }) => [fileName, textSpan.start])).to.deep.equal([
        [file, application.indexOf('add(text')],
      ])
    })

    it("shows the method's own signature and comment", () => {
      expect(hover(`store.actions.todos.a|dd('x')`)).to.equal('(method) Todos.add(text: string): void')
      const { documentation } = service.getQuickInfoAtPosition(file, type(`store.actions.todos.a|dd('x')`))!
      expect(ts.displayPartsToString(documentation)).to.equal('Puts a todo last.')
    })

    for (const [method, rest] of Object.entries({ get: '', select: '', observe: ', () => {}' })) {
      it(`completes the steps of an array path in ${method}`, () => {
        expect(offered(`store.${method}(['|']${rest})`)).to.have.members(['todos', 'user'])
        expect(offered(`store.${method}(['todos', '|']${rest})`)).to.have.members(['items', 'filter'])
        expect(offered(`store.${method}(['todos', 'items', 0, 'te|']${rest})`)).to.have.members(['text', 'done'])
        expect(offered(`store.${method}(['todos', 'it|', 0]${rest})`)).to.have.members(['items', 'filter'])
      })

      it(`completes the steps of a dotted path in ${method}`, () => {
        expect(offered(`store.${method}('|'${rest})`)).to.have.members(['todos', 'user'])
        expect(offered(`store.${method}('todos.|'${rest})`)).to.include.members(['todos.items', 'todos.filter'])
        expect(offered(`store.${method}('todos.items.0.te|'${rest})`)).to.include.members([
          'todos.items.0.text',
          'todos.items.0.done',
        ])
      })
    }

    it('completes a path before the listener is written, and after ANY', () => {
      expect(offered(`store.observe(['todos', '|'])`)).to.have.members(['items', 'filter'])
      expect(offered(`store.observe('user.|')`)).to.include('user.name')
      expect(offered(`store.observe(['todos', 'items', ANY, '|'])`)).to.have.members(['text', 'done'])
    })

    it("shows values in the user's own types", () => {
      expect(hover(`store.observe('todos.items.0', (ne|xt) => {})`)).to.equal('(parameter) next: Todo | undefined')
      expect(hover(`const it|ems = store.select('todos.items')`)).to.equal('const items: Selection<Todo[]>')
      expect(hover('const ro|ot = store.getState()')).to.equal(
        'const root: { todos: { items: Todo[]; filter: string; }; user: { name: string; }; }',
      )
      expect(hover('st|ore')).to.equal(
        'const store: ObservableStore<{ todos: typeof Todos; user: typeof User; }, {}, unknown, unknown>',
      )
    })

    it('names the step that was meant, in one error', () => {
      for (const line of [`store.get(['todos', 'fliter'])`, `store.observe(['todos', 'fliter'], (next) => next)`]) {
        expect(errors(line)).to.have.length(1)
        expect(errors(line)[0]).to.contain(`Did you mean '"filter"'?`)
      }
      expect(errors(`store.get('todos.fliter')`)[0]).to.contain('"todos.filter"')
    })
  })
}
