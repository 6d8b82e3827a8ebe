// Makes the process use the React that TEST_REACT names, from the folder beside this file.
import Module, { register } from 'node:module'
import { fileURLToPath } from 'node:url'
import { folder, isReact } from './other-react-hooks.js'

register('./other-react-hooks.js', import.meta.url)

// Node 20's hooks do not reach `require`, by which Testing Library loads React.
const paths = [fileURLToPath(folder)]
const resolveFilename = Module._resolveFilename
Module._resolveFilename = (request, parent, isMain, options) =>
  resolveFilename.call(Module, request, parent, isMain, isReact(request) ? { paths } : options)
