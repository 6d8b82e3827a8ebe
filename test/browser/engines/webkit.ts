// WebKitGTK's MiniBrowser, under its WebDriver server and on a virtual display.

import { spawn } from 'node:child_process'
import { Builder, type WebDriver } from 'selenium-webdriver'
import { waitForServer } from 'selenium-webdriver/http/util.js'
import { findFreePort } from 'selenium-webdriver/net/portprober.js'
import { findProgram } from './programs.js'
import type { Browser, TabDriver } from './tab.js'

export const findWebKit = () => ({
  server: findProgram('WEBKIT_DRIVER_PATH', ['WebKitWebDriver'], 'webkit2gtk-driver'),
  display: findProgram('XVFB_RUN_PATH', ['xvfb-run'], 'xvfb xauth'),
})

export async function launchWebKit(): Promise<Browser> {
  const { server, display } = findWebKit()
  const port = await findFreePort('127.0.0.1')
  // In a process group of its own, so that the display and the browser end with it.
  const { pid } = spawn(display, ['--auto-servernum', server, `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
  })
  const stopServer = () => {
    process.off('exit', stopServer)
    process.kill(-pid!)
  }
  process.on('exit', stopServer)
  const url = `http://127.0.0.1:${port}`
  await waitForServer(url, 30_000)
  const session = new Session(
    await new Builder().usingServer(url).withCapabilities({ browserName: 'MiniBrowser' }).build(),
  )
  return { newTab: () => session.newTab(), close: () => session.driver.quit().finally(stopServer) }
}

/** WebDriver takes one command at a time, for the window that was last chosen. This lets tabs take turns. */
class Session {
  readonly driver: WebDriver
  /** The first window, which stays open because the session ends with its last one. */
  readonly #home: Promise<string>
  #current: string | undefined
  #last: Promise<unknown> = Promise.resolve()
  #evaluations = 0

  constructor(driver: WebDriver) {
    this.driver = driver
    this.#home = driver.getWindowHandle()
  }

  async newTab(): Promise<TabDriver> {
    const { driver } = this
    const window = await this.#in(await this.#home, async () => {
      await driver.switchTo().newWindow('window')
      return (this.#current = await driver.getWindowHandle())
    })
    return {
      evaluate: (expression) => this.#evaluate(window, expression),
      goto: (url) => this.#in(window, () => driver.get(url)),
      reload: () => this.#in(window, () => driver.navigate().refresh()),
      close: () => this.#in(window, () => driver.close()),
    }
  }

  /** It waits only briefly in each turn, since the promise may depend on what another tab is about to be told. */
  async #evaluate(window: string, expression: string) {
    const promise = `window.evaluation${++this.#evaluations}`
    for (let start = `${promise} = ${expression};`; ; start = '') {
      const script = `${start} ${promise}.then(arguments[0]); setTimeout(arguments[0], 5, null)`
      const outcome = await this.#in(window, () => this.driver.executeAsyncScript<string | null>(script))
      if (outcome !== null) return outcome
    }
  }

  #in<T>(window: string, command: () => Promise<T>): Promise<T> {
    const result = this.#last.then(async () => {
      if (this.#current !== window) await this.driver.switchTo().window(window)
      this.#current = window
      return command()
    })
    this.#last = result.catch(() => {})
    return result
  }
}
