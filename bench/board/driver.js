// Builds the example board for production, and measures it in Chromium.
import assert from 'node:assert/strict'
import { tsImport } from 'tsx/esm/api'
import { build, preview } from 'vite'
import { median } from '../methods.js'

const { launchChromium } = await tsImport('../../test/browser/chromium.ts', import.meta.url)
const { sampleTasks } = await tsImport('../../examples/board/src/state/sample-tasks.ts', import.meta.url)

const REPEATS = 20
const SAMPLES = 7

/** Lets a click be awaited until its record is stored. */
function watchSaves() {
  const { add } = IDBObjectStore.prototype
  IDBObjectStore.prototype.add = function (...args) {
    this.transaction.addEventListener('complete', () => globalThis.onSaved?.())
    return add.apply(this, args)
  }
}

/** Each gives a function that does its work so many times, and one that checks the outcome. */
const scenarios = {
  async click(page) {
    const boxes = () => page.$$eval('.card input', (inputs) => inputs.map((input) => input.checked))
    const expected = await boxes()
    let clicks = 0
    return {
      async run(count) {
        const places = Array.from({ length: count }, () => (clicks++ * 7) % expected.length)
        for (const place of places) expected[place] = !expected[place]
        await page.evaluate(async (all) => {
          const inputs = document.querySelectorAll('.card input')
          for (const place of all)
            await new Promise((resolve) => ((globalThis.onSaved = resolve), inputs[place].click()))
        }, places)
      },
      async check() {
        assert.deepEqual(await boxes(), expected)
        await page.reload()
        await page.waitForSelector('.card')
        assert.deepEqual(await boxes(), expected)
      },
    }
  },

  async setItem(page, size) {
    await page.evaluate(
      (text) => void (globalThis.tasks = JSON.parse(text)),
      JSON.stringify([...sampleTasks(size).values()]),
    )
    return {
      run: (count) =>
        page.evaluate((times) => {
          for (let index = 0; index < times; index++) {
            // The browser skips a write that changes nothing.
            tasks[index].done = !tasks[index].done
            localStorage.setItem('tasks', JSON.stringify(tasks))
          }
        }, count),
      check: async () => assert.ok(await page.evaluate(() => localStorage.getItem('tasks') === JSON.stringify(tasks))),
    }
  },
}

/**
 * The microseconds of script during the work, with what it calls in the browser and its garbage, but without layout and
 * painting. By the profiler, since Chromium's own count of script time misses microtasks.
 */
async function scriptTime(devtools, work) {
  await devtools.send('Profiler.enable')
  await devtools.send('Profiler.setSamplingInterval', { interval: 250 })
  await devtools.send('Profiler.start')
  await work()
  const { nodes, samples, timeDeltas } = (await devtools.send('Profiler.stop')).profile
  const others = nodes
    .filter(({ callFrame }) => ['(program)', '(idle)'].includes(callFrame.functionName))
    .map(({ id }) => id)
  return samples.reduce((sum, id, index) => sum + (others.includes(id) ? 0 : (timeDeltas[index + 1] ?? 0)), 0)
}

export async function measure(scenario, size) {
  const config = {
    root: 'examples/board',
    logLevel: 'silent',
    build: { outDir: '../../.build/bench/board', emptyOutDir: true },
  }
  await build(config)
  process.env.BOARD_DATA = '.build/bench/board/data'
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } })
  const browser = await launchChromium()
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 800 } })
    await page.addInitScript(watchSaves)
    await page.goto(`${server.resolvedUrls.local[0]}?tasks=${size}`)
    await page.waitForSelector('.card')
    const devtools = await page.context().newCDPSession(page)

    const { run, check } = await scenarios[scenario](page, size)
    await run(REPEATS)
    const samples = []
    for (let sample = 0; sample < SAMPLES; sample++)
      samples.push((await scriptTime(devtools, () => run(REPEATS))) / REPEATS)
    await check()
    return median(samples)
  } finally {
    await browser.close()
    await server.close()
  }
}
