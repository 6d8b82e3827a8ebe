// Measures one scenario of one contender, and prints the figure: worker.js <module> <scenario> <method> <size>
import { pathToFileURL } from 'node:url'
import { addAndStop, bytesHeld, checkedWork, counted, update, work } from './methods.js'

const methods = { addAndStop, bytesHeld, checkedWork, counted, update, work }
const [module, scenario, method, size] = process.argv.slice(2)
const scenarios = await import(pathToFileURL(module).href)
console.log(await methods[method](scenarios[scenario], Number(size)))
// React's scheduler and a peer's timers would keep the process alive.
process.exit()
