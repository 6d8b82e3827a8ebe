import { accessSync, constants, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** Thrown for a program that is not installed. */
export class MissingProgram extends Error {}

/**
 * The path of a program: the one that an environment variable names, or else the first of the commands on `PATH`.
 * @param debianPackages What to install where there is none.
 */
export function findProgram(variable: string, commands: string[], debianPackages: string): string {
  const named = process.env[variable]
  if (named) {
    if (isProgram(named)) return named
    throw new Error(`${variable} is "${named}", which is not a program.`)
  }
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean)
  const found = commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(isProgram)
  if (found) return found
  throw new MissingProgram(
    `PATH has none of: ${commands.join(', ')}. ` +
      `Install it (on Debian: apt-get install ${debianPackages}), or set ${variable} to the executable.`,
  )
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}
