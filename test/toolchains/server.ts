import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import type { Project } from './project.js'

/** Runs work while one of the project's commands serves it, at the loopback address that the command prints. */
export async function whileServing<T>(project: Project, command: string, work: (url: string) => Promise<T>) {
  const [program, ...args] = command.split(' ')
  const server = spawn(join(project.folder, 'node_modules/.bin', program!), args, {
    cwd: project.folder,
    env: { ...process.env, NO_COLOR: '1' },
  })
  const stop = () => server.kill('SIGKILL')
  process.on('exit', stop)
  const exited = once(server, 'exit')
  let output = ''
  const started = new Promise<string>((resolve, reject) => {
    const read = (text: Buffer) => {
      const url = /(http:\/\/127\.0\.0\.1:[1-9]\d*)\D/.exec((output += text.toString()))?.[1]
      if (url) resolve(url)
    }
    server.stdout.on('data', read)
    server.stderr.on('data', read)
    exited.then(() => reject(new Error('The server ended before it gave an address.')), reject)
  })
  try {
    return await work(await started)
  } catch (error) {
    throw new Error(`${(error as Error).message}\n\n${command} printed:\n${output}`, { cause: error })
  } finally {
    stop()
    process.off('exit', stop)
    await exited
  }
}
