import { pathToFileURL } from 'node:url'

// By a path that the bundler cannot follow, since the driver and its browser must stay out of the contender's bundle.
const driver = () => import(pathToFileURL('bench/saving/driver.js').href)

/** The scenarios that run a contender's module in `pages/`. */
export const pageScenariosFor = (contender) =>
  Object.fromEntries(
    ['tick', 'written', 'start', 'fold'].map((name) => [
      name,
      async (size) => (await driver()).measure(contender, name, size),
    ]),
  )
