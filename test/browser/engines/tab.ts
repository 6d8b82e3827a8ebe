// No one library drives Debian's Chromium, Firefox and WebKit, so the tests use this small interface over two of them.

import { setTimeout as sleep } from 'node:timers/promises'

/** What a driver has to provide for one tab. */
export interface TabDriver {
  /** Evaluates an expression that gives a promise of a string. */
  evaluate(expression: string): Promise<string>
  goto(url: string): Promise<unknown>
  reload(): Promise<unknown>
  close(): Promise<unknown>
  /** Sends a command of the DevTools protocol. Only Chromium has it. */
  devtools?(method: string, parameters: object): Promise<unknown>
}

export interface Browser {
  newTab(): Promise<TabDriver>
  close(): Promise<unknown>
}

/** A function that is sent to the page as text, and so can use only its argument and the page's globals. */
type PageFunction<Argument, Result> = ((argument: Argument) => Result) | string

export class Tab {
  readonly driver: TabDriver
  isClosed = false

  constructor(driver: TabDriver) {
    this.driver = driver
  }

  /** Runs the function in the page. Its argument and its result travel as JSON. */
  async evaluate<Result, Argument>(work: PageFunction<Argument, Result>, argument?: Argument) {
    // The compiler wraps named functions in `__name`, which the page lacks.
    const outcome = await this.driver
      .evaluate(`(async (__name) => (${String(work)})(${JSON.stringify(argument)}))((f) => f).then(
      (result) => JSON.stringify({ result }),
      (error) => JSON.stringify({ error: String(error) }),
    )`)
    const { result, error } = JSON.parse(outcome)
    if (error) throw new Error(`The page threw ${error}`)
    return result as Awaited<Result>
  }

  /** Waits until the function gives a truthy value. It may throw until then, as it does while a page loads. */
  async waitFor<Argument>(holds: PageFunction<Argument, unknown>, argument?: Argument, timeout = 20_000) {
    let cause: unknown
    for (const end = Date.now() + timeout; Date.now() < end; await sleep(20)) {
      if (await this.evaluate(holds, argument).catch((error) => void (cause = error))) return
    }
    throw new Error(`After ${timeout} ms this is still false for ${JSON.stringify(argument)}: ${String(holds)}`, {
      cause,
    })
  }

  goto(url: string) {
    return this.driver.goto(url)
  }

  reload() {
    return this.driver.reload()
  }

  async close() {
    if (this.isClosed) return
    this.isClosed = true
    await this.driver.close()
  }
}
