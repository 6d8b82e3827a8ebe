import { launch, type LaunchOptions } from 'puppeteer-core'
import { chromiumFlags, findChromium } from '../chromium.js'
import { findProgram } from './programs.js'
import type { Browser } from './tab.js'

export const findFirefox = () => findProgram('FIREFOX_PATH', ['firefox-esr', 'firefox'], 'firefox-esr')

export function launchChromiumTabs() {
  // Chromium refuses to start as root with its sandbox on.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  return start({ browser: 'chrome', executablePath: findChromium(), args: [...chromiumFlags, ...sandbox] })
}

export function launchFirefox(preferences = {}) {
  const extraPrefsFirefox = {
    // Every name is taken for this machine, so that the browser's own traffic goes nowhere.
    'network.dns.native-is-localhost': true,
    // Puppeteer turns off what users have on: a process for each site, and the back/forward cache that goes with it.
    'fission.webContentIsolationStrategy': 1,
    'fission.bfcacheInParent': true,
    'dom.timeout.enable_budget_timer_throttling': false,
    'dom.min_background_timeout_value_without_budget_throttling': 4,
    ...preferences,
  }
  return start({ browser: 'firefox', executablePath: findFirefox(), extraPrefsFirefox })
}

async function start(options: LaunchOptions): Promise<Browser> {
  const browser = await launch({ ...options, defaultViewport: null })
  return {
    async newTab() {
      const page = await browser.newPage()
      const session = options.browser === 'chrome' ? await page.createCDPSession() : undefined
      return {
        evaluate: (expression) => page.evaluate(expression) as Promise<string>,
        goto: (url) => page.goto(url),
        reload: () => page.reload(),
        close: () => page.close(),
        devtools: session && ((method, parameters) => session.send(method as never, parameters as never)),
      }
    },
    close: () => browser.close(),
  }
}
