// Runs a page of `pages/` in Chromium. Its global `app` has `open()`, `fill(size)`, `tick(index)`, `done()` and `stop()`,
// and a tick resolves once it is stored.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { build } from 'esbuild'
import { tsImport } from 'tsx/esm/api'
import { median } from '../methods.js'

const { launchChromium } = await tsImport('../../test/browser/chromium.ts', import.meta.url)

const WARM_UP = 600
const TICKS = 60
const SAMPLES = 7

/** One page with that many tasks, which can be made to prove that its storage has every tick. */
class Board {
  #ticks = 0

  constructor(page, devtools, size) {
    Object.assign(this, { page, devtools, size })
  }

  /** Ticks that many tasks that are not done yet, one after another. */
  async tick(count) {
    await this.page.evaluate(
      async ([first, end, size]) => {
        // A prime step visits the rows out of order.
        for (let tick = first; tick < end; tick++) await app.tick((tick * 7919) % size)
      },
      [this.#ticks, (this.#ticks += count), this.size],
    )
  }

  /** The microseconds for which the main thread ran during the work, callbacks and garbage collection included. */
  async mainThreadTime(work) {
    const busy = async () =>
      (await this.devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value
    const before = await busy()
    await work()
    return ((await busy()) - before) * 1e6
  }

  /** Ticks until the log is as long as it gets before it is folded. Storages without one are left as they are. */
  async fillLog() {
    const isFull = () =>
      this.page.evaluate((ticks) => !app.hasLog || ticks >= 5000 || written.since >= written.first, this.#ticks)
    while (!(await isFull())) await this.tick(100)
  }

  /** Loads the page again, checks what was saved, and returns the microseconds that loading it took. */
  async restart() {
    await this.page.evaluate(() => app.stop())
    await this.page.reload()
    const time = await this.page.evaluate(async () => {
      const start = performance.now()
      await app.open()
      return performance.now() - start
    })
    assert.deepEqual(await this.page.evaluate(() => app.done()), [this.#ticks, this.size])
    return time * 1000
  }
}

const scenarios = {
  async tick(board) {
    await board.tick(WARM_UP)
    const samples = []
    for (let sample = 0; sample < SAMPLES; sample++)
      samples.push((await board.mainThreadTime(() => board.tick(TICKS))) / TICKS)
    return median(samples)
  },

  async written(board) {
    await board.tick(TICKS)
    return (await board.page.evaluate(() => written.since)) / TICKS
  },

  /** In megabytes. */
  async growth(board) {
    const heap = async () => {
      await board.devtools.send('HeapProfiler.collectGarbage')
      return (await board.devtools.send('Runtime.getHeapUsage')).usedSize / 1e6
    }
    const before = await heap()
    await board.tick(900)
    return Math.max((await heap()) - before, 0)
  },

  async start(board) {
    await board.fillLog()
    const samples = []
    for (let sample = 0; sample < 3; sample++) samples.push(await board.restart())
    assert.equal(await board.page.evaluate(() => written.first), 0, 'The log was folded')
    return median(samples)
  },

  async fold(board) {
    await board.fillLog()
    const { first, since } = await board.page.evaluate(() => written)
    const isFolded = (length) => written.since > length
    return board.mainThreadTime(() => board.page.waitForFunction(isFolded, since + first / 2, { polling: 500 }))
  },
}

/** Counts the characters that a page gives its storage: in the first write, and in all since. They are all ASCII. */
function countWrites() {
  const written = (globalThis.written = { first: 0, since: 0 })
  const watch = (prototype, name, place) => {
    const write = prototype[name]
    prototype[name] = function (...args) {
      const { length } = typeof args[place] === 'string' ? args[place] : JSON.stringify(args[place])
      written[globalThis.isFilled ? 'since' : 'first'] += length
      return write.apply(this, args)
    }
  }
  watch(Storage.prototype, 'setItem', 1)
  watch(IDBObjectStore.prototype, 'add', 0)
  watch(IDBObjectStore.prototype, 'put', 0)
}

export async function measure(contender, scenario, size) {
  const { outputFiles } = await build({
    entryPoints: [`bench/saving/pages/${contender}.js`],
    bundle: true,
    minify: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
  })
  const server = createServer(({ url }, response) => {
    const isScript = url === '/main.js'
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`)
    response.end(isScript ? outputFiles[0].text : '<!doctype html><script src="/main.js"></script>')
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const browser = await launchChromium()
  try {
    const page = await browser.newPage()
    await page.addInitScript(countWrites)
    await page.goto(`http://127.0.0.1:${server.address().port}/`)
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('Performance.enable', { timeDomain: 'threadTicks' })
    await page.evaluate(async (count) => {
      await app.open()
      await app.fill(count)
      globalThis.isFilled = true
    }, size)
    const board = new Board(page, devtools, size)
    const figure = await scenarios[scenario](board)
    await board.restart()
    return figure
  } finally {
    await browser.close()
    server.close()
  }
}
