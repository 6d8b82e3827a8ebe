import { readdirSync, readFileSync } from 'node:fs'

export const pages = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
]

/**
 * The programs on a page. A `ts`, `tsx` or `js` block that starts with an import begins one, and any other continues
 * the one before it. Each `// → text` comment is a line that the program prints. The tutorial's files have a
 * test of their own.
 */
export function samplesOf(page: string) {
  const samples: { extension: string; code: string }[] = []
  for (const [, extension, code] of readFileSync(page, 'utf8').matchAll(/^```(tsx?|js)\n(.*?)^```$/gms)) {
    if (code!.startsWith('// src/') && page.endsWith('tutorial.md')) continue
    const last = samples.at(-1)
    if (!last || /^(\/\/.*\n)*import /.test(code!)) samples.push({ extension: extension!, code: code! })
    else {
      last.code += `\n${code}`
      if (extension === 'tsx') last.extension = extension
    }
  }
  return samples.map((sample) => ({
    ...sample,
    output: [...sample.code.matchAll(/\/\/ → (.*)$/gm)].map(([, line]) => line!),
  }))
}
