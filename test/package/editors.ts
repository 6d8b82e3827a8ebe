// The same questions for each compiler: 5.9 and 6 answer in process, and 7 as a language server.

import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as TypeScript from 'typescript-6'
import { write } from './consumer.js'
import { startLanguageServer } from './language-server.js'

/** An editor with one file open. Each question replaces its text, and is asked at the `¦` in that. */
export interface Editor {
  /** The lines of this file that go-to-definition leads to, or the names of other files. */
  definitions(text: string): Promise<string[]>
  completions(text: string): Promise<string[]>
  hover(text: string): Promise<string>
  errors(text: string): Promise<string[]>
  close(): void
}

const compilerOptions = { strict: true, target: 'ES2022', module: 'nodenext', types: [] }
const lineOf = (text: string, line: number) => text.split('\n')[line]!.trim()

function positionOf(text: string, offset: number) {
  const lines = text.slice(0, offset).split('\n')
  return { line: lines.length - 1, character: lines.at(-1)!.length }
}

function openService(folder: string, compiler: string): Editor {
  const ts = createRequire(import.meta.url)(compiler) as typeof TypeScript
  const file = join(folder, 'app.ts').replaceAll('\\', '/')
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, folder)
  let open = ''
  const read = (name: string) => (name === file ? open : ts.sys.readFile(name))
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getCurrentDirectory: () => folder,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => (name === file ? open : ''),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
    fileExists: (name) => name === file || ts.sys.fileExists(name),
    readFile: read,
  })
  function type(text: string) {
    open = text.replace('¦', '')
    return text.indexOf('¦')
  }

  return {
    definitions: async (text) =>
      (service.getDefinitionAtPosition(file, type(text)) ?? []).map(({ fileName, textSpan }) =>
        fileName === file ? lineOf(open, positionOf(open, textSpan.start).line) : fileName,
      ),
    completions: async (text) =>
      (service.getCompletionsAtPosition(file, type(text), {})?.entries ?? []).map(({ name }) => name),
    async hover(text) {
      const { displayParts = [], documentation = [] } = service.getQuickInfoAtPosition(file, type(text)) ?? {}
      return `${ts.displayPartsToString(displayParts)}\n${ts.displayPartsToString(documentation)}`
    },
    async errors(text) {
      type(text)
      return service.getSemanticDiagnostics(file).map((each) => ts.flattenDiagnosticMessageText(each.messageText, '\n'))
    },
    close: () => service.dispose(),
  }
}

async function openServer(folder: string): Promise<Editor> {
  write(folder, { 'tsconfig.json': { compilerOptions }, 'app.ts': '' })
  const { notify, request, stop } = await startLanguageServer(folder)
  const uri = pathToFileURL(join(folder, 'app.ts')).href
  let version = 0
  notify('textDocument/didOpen', { textDocument: { uri, version, languageId: 'typescript', text: '' } })
  function ask<Result>(method: string, text: string) {
    const contentChanges = [{ text: text.replace('¦', '') }]
    notify('textDocument/didChange', { textDocument: { uri, version: ++version }, contentChanges })
    const position = positionOf(text, text.indexOf('¦'))
    return request<Result>(`textDocument/${method}`, { textDocument: { uri }, position })
  }

  return {
    definitions: async (text) =>
      (await ask<{ uri: string; range: { start: { line: number } } }[]>('definition', text)).map((found) =>
        found.uri === uri ? lineOf(text, found.range.start.line) : found.uri,
      ),
    completions: async (text) =>
      ((await ask<{ items: { label: string }[] } | null>('completion', text))?.items ?? []).map(({ label }) => label),
    hover: async (text) => (await ask<{ contents: { value: string } }>('hover', text)).contents.value,
    errors: async (text) =>
      (await ask<{ items: { severity: number; message: string }[] }>('diagnostic', text)).items
        .filter(({ severity }) => severity === 1)
        .map(({ message }) => message),
    close: stop,
  }
}

export const openEditor = async (folder: string, compiler: string) =>
  compiler === 'typescript' ? openServer(folder) : openService(folder, compiler)
