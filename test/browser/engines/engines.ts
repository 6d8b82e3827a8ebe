import { findChromium } from '../chromium.js'
import { MissingProgram } from './programs.js'
import { findFirefox, launchChromiumTabs, launchFirefox } from './puppeteer.js'
import type { Browser } from './tab.js'
import { findWebKit, launchWebKit } from './webkit.js'

const engines = {
  Chromium: { find: findChromium, launch: launchChromiumTabs },
  Firefox: { find: findFirefox, launch: launchFirefox },
  WebKit: { find: findWebKit, launch: launchWebKit },
}

export type Engine = keyof typeof engines

/** Skips the suite, with a message, if its browser is not installed. In CI that is a failure. */
export function needs(engine: Engine) {
  before(`find ${engine}`, function () {
    try {
      engines[engine].find()
    } catch (error) {
      if (!(error instanceof MissingProgram) || process.env.CI) throw error
      console.log(`Skipping the tests in ${engine}. ${error.message}`)
      this.skip()
    }
  })
}

/**
 * Runs a browser for the length of the suite.
 * @param preferences Settings of Firefox, as in about:config.
 */
export function withBrowser(engine: Engine, preferences?: object): () => Browser {
  let browser: Browser
  needs(engine)
  before(`start ${engine}`, async () => (browser = await engines[engine].launch(preferences)))
  after(`close ${engine}`, () => browser?.close())
  return () => browser
}

/** Declares the suite once for each engine. */
export function inEachEngine(title: string, suite: (browser: () => Browser, engine: Engine) => void) {
  for (const engine of Object.keys(engines) as Engine[]) {
    describe(`${title} in ${engine}`, () => suite(withBrowser(engine), engine))
  }
}
