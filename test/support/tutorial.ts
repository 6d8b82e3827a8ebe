import { readFileSync } from 'node:fs'
import { expect } from 'chai'

/**
 * The tutorial's files after each of its sections. A block that starts with `// src/…` is that file or, as a diff, a
 * change to it, whose parts are divided by `@@`.
 */
export function tutorialSteps() {
  const files: Record<string, string> = {}
  const sections = readFileSync('docs/tutorial.md', 'utf8').split(/^## /m).slice(1)
  return sections.map((section) => {
    for (const [, language, name, text] of section.matchAll(/^```(\w+)\n ?\/\/ (src\/\S+)\n(.*?)^```$/gms)) {
      files[name!] = language === 'diff' ? text!.split('@@\n').reduce(applyPart, files[name!]!) : text!
    }
    return { title: section.slice(0, section.indexOf('\n')), files: { ...files } }
  })
}

function applyPart(file: string, part: string) {
  const lines = part.split(/(?<=\n)/)
  const without = (sign: string) => lines.flatMap((line) => (line[0] === sign ? [] : line.slice(1))).join('')
  expect(file.split(without('+')), `places for\n${part}`).to.have.length(2)
  return file.replace(without('+'), () => without('-'))
}
