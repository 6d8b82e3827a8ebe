import { pathToFileURL } from 'node:url'

// By a path that the bundler cannot follow, since Vite and the browser's driver must stay out of the bundle.
const inPage = (scenario) => async (size) =>
  (await import(pathToFileURL('bench/board/driver.js').href)).measure(scenario, size)

export const click = inPage('click')
export const setItem = inPage('setItem')
