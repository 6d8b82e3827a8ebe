// A user's project: a generator's template, with the files of one folder of projects/ laid over it.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { emptyFolder, run, tarball, write } from '../package/consumer.js'
import { versions } from './versions.js'

// Every program that these tests start inherits this.
process.env.NEXT_TELEMETRY_DISABLED = '1'

interface Recipe {
  /** The generator and its arguments, after the folder's name. Without one the project starts empty. */
  template?: [generator: string, ...args: string[]]
  /** Where the store that all projects share goes. */
  source?: string
  /** Packages beside the template's and leafdux. */
  add?: string[]
}

/** No build runs a linter, and they are most of what there is to download. */
const isLinter = (name: string) => /^(eslint|oxlint)/.test(name)

export class Project {
  readonly folder = join(emptyFolder(), 'app')

  static async create(name: keyof typeof versions, { template, source, add = [] }: Recipe) {
    const project = new Project()
    const { folder } = project
    if (template) {
      const [generator, ...args] = template
      // create-next-app would take its defaults from the choices last made on this machine, and save its own there.
      const settings = `XDG_CONFIG_HOME=${emptyFolder()}`
      await run(join(folder, '..'), 'env', settings, 'npx', '--yes', '--prefer-offline', generator, 'app', ...args)
    } else write(folder, { 'package.json': { private: true } })

    const projects = new URL('projects/', import.meta.url)
    cpSync(new URL(name, projects), folder, { recursive: true })
    if (source) cpSync(new URL('shared', projects), join(folder, source), { recursive: true })
    write(folder, { 'public/ideas.json': ['Feed the cat'] })
    project.#pin(versions[name], add)
    await project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await tarball())
    return project
  }

  run(program: string, ...args: string[]) {
    return run(this.folder, program, ...args)
  }

  /** Changes one place in a file of the template. Returns a function that changes it back. */
  edit(file: string, from: string, to: string) {
    const path = join(this.folder, file)
    const before = readFileSync(path, 'utf8')
    expect(before, file).to.include(from)
    writeFileSync(path, before.replace(from, to))
    return () => writeFileSync(path, before)
  }

  /** Frees the disk, as the projects together take more than a gigabyte. */
  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 })
  }

  #pin(pins: Record<string, string>, add: string[]) {
    const manifest = JSON.parse(readFileSync(join(this.folder, 'package.json'), 'utf8'))
    const pin = (ranges: Record<string, string> = {}) =>
      Object.fromEntries(
        Object.entries(ranges)
          .filter(([name]) => !isLinter(name))
          .map(([name, range]) => [name, /^\d/.test(range) ? range : (pins[name] ?? expect.fail(`Pin ${name}.`))]),
      )
    const added = Object.fromEntries(add.map((name) => [name, '*']))
    const [dependencies, devDependencies] = [manifest.dependencies, { ...manifest.devDependencies, ...added }].map(pin)
    write(this.folder, { 'package.json': { ...manifest, dependencies, devDependencies } })
  }
}
