import { readFileSync } from 'node:fs'
import { expect } from 'chai'

/** Asserts that a tool printed that text, and that someone who searches the set-up page for it finds it. */
export function expectDocumented(printed: string, text: string) {
  expect(printed).to.include(text)
  expect(readFileSync('docs/setup.md', 'utf8').replace(/\s+/g, ' '), 'docs/setup.md').to.include(text)
}

/** The blocks of a page that are titled with a file's path, by that path. */
export function filesOf(page: string) {
  const blocks = readFileSync(page, 'utf8').matchAll(/^```\w+ title="(.+?)"\n(.*?)^```$/gms)
  return Object.fromEntries([...blocks].map(([, path, code]) => [path!, code!]))
}

/** What a program that is expected to fail printed. */
export const failureOf = (running: Promise<unknown>) =>
  running.then(
    () => expect.fail('expected a failure'),
    (error: Error) => error.message,
  )
