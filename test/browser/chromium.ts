import { accessSync, constants, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium, type Browser } from 'playwright-core'

const commands = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']

// The tests talk only to their own servers on loopback, so the browser's own traffic is turned off.
const offline = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
]

/** Starts a headless Chromium with an empty profile: the one that `CHROMIUM_PATH` names, or else the one on `PATH`. */
export async function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', ...offline] })
}

function findChromium(): string {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH) {
    if (isProgram(CHROMIUM_PATH)) return CHROMIUM_PATH
    throw new Error(`CHROMIUM_PATH is "${CHROMIUM_PATH}", which is not a program. Set it to Chromium's executable.`)
  }
  const folders = PATH.split(delimiter).filter(Boolean)
  const found = commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(isProgram)
  if (found) return found
  throw new Error(
    `The browser tests need Chromium, and PATH has none of: ${commands.join(', ')}. ` +
      'Install it (on Debian: apt-get install chromium), or set CHROMIUM_PATH to its executable.',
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
