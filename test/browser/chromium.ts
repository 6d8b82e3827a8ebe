import { chromium, type Browser } from 'playwright-core'
import { findProgram } from './engines/programs.js'

const commands = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']

export const findChromium = () => findProgram('CHROMIUM_PATH', commands, 'chromium')

// The tests talk only to their own servers on loopback, so the browser's own traffic is turned off.
export const chromiumFlags = [
  '--disable-gpu',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
]

/** Starts a headless Chromium with an empty profile, under Playwright, for the tests that click and type. */
export async function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: chromiumFlags })
}
