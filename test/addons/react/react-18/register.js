// Preloaded with --import, makes a process use the React of this folder.
import Module, { register } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isReact } from './resolve.js'

register('./resolve.js', import.meta.url)

// Node 20's hooks do not reach `require`, by which Testing Library loads React.
const paths = [fileURLToPath(new URL('.', import.meta.url))]
const resolveFilename = Module._resolveFilename
Module._resolveFilename = (request, parent, isMain, options) =>
  resolveFilename.call(Module, request, parent, isMain, isReact(request) ? { paths } : options)
