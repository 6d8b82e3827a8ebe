import { pathToFileURL } from 'node:url'

// By a path that the bundler cannot follow, since the driver and its browser must stay out of the contender's bundle.
const driver = () => import(pathToFileURL('bench/saving/driver.js').href)

/** A scenario of the driver's, which runs a module of `pages/`. */
export const inChromium = (page, name) => async (size) => (await driver()).measure(page, name, size)

/** The scenarios that each contender has. */
export const pageScenariosFor = (contender) =>
  Object.fromEntries(['tick', 'written', 'start', 'fold'].map((name) => [name, inChromium(contender, name)]))
