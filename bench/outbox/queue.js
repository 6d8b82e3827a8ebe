// Every contender exports the scenarios of this file for its own `open(rows, send, options)`. That gives
// `{ edit(id, title), push(row), get(id) }`, where an edit shows at once, is sent by `send(row)`, and gives a promise.
import assert from 'node:assert/strict'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { median } from '../methods.js'

const ROWS = 10_000
const STEP = 7919
const SAMPLES = 51

/** The server holds each request until it is told to answer. With `stamps`, its reply has a field that the edit lacks. */
async function start(open, options = {}) {
  const rows = Array.from({ length: ROWS }, (_, index) => ({ id: `row${index}`, title: '', stamp: 0 }))
  const server = { held: [], isOpen: false, taken: 0 }
  const send = async (row) => {
    if (!server.isOpen) await new Promise((resolve) => server.held.push(resolve))
    server.taken++
    return { ...row, stamp: options.stamps ? server.taken : 0 }
  }
  const app = await open(rows, send, options)
  let edits = 0
  const next = () => ({ id: rows[(++edits * STEP) % ROWS].id, title: `Edit ${edits}` })
  const queue = (count) =>
    Array.from({ length: count }, next).map((row) => ({ ...row, done: app.edit(row.id, row.title) }))
  async function answerOne() {
    while (server.held.length === 0) await nextTurn()
    server.held.shift()()
  }
  const check = (made) => made.forEach(({ id, title }) => assert.equal(app.get(id).title, title))
  return { app, server, queue, answerOne, check }
}

const time = (work) => {
  const before = performance.now()
  work()
  return (performance.now() - before) * 1000
}

const call = (open) => async (waiting) => {
  const { server, queue, answerOne, check } = await start(open)
  const made = queue(waiting)
  const samples = []
  // The first half warms up.
  for (let sample = 0; sample < SAMPLES * 2; sample++) {
    samples.push(time(() => made.push(...queue(1))))
    check(made.slice(-1))
    await answerOne()
    // A contender need not settle a call before its whole queue is sent.
    await nextTurn()
    assert.equal(server.taken, sample + 1)
  }
  return median(samples.slice(SAMPLES))
}

const drain = (open, options) => async (count) => {
  const { server, queue, answerOne, check } = await start(open, options)
  let took
  for (const size of [100, count]) {
    Object.assign(server, { isOpen: false, taken: 0 })
    const made = queue(size)
    while (server.held.length === 0) await nextTurn()
    const before = performance.now()
    server.isOpen = true
    await answerOne()
    await Promise.all(made.map(({ done }) => done))
    took = (performance.now() - before) * 1000
    check(made)
    assert.equal(server.taken, size)
  }
  return took
}

const push = (open) => async (waiting) => {
  const { app, queue, check } = await start(open)
  const made = queue(waiting)
  const samples = Array.from({ length: SAMPLES }, (_, stamp) =>
    time(() => app.push({ id: 'row0', title: 'Pushed', stamp })),
  )
  check(made)
  assert.equal(app.get('row0').stamp, SAMPLES - 1)
  return median(samples)
}

export const scenariosFor = (open) => ({
  call: call(open),
  drain: drain(open),
  drainStamped: drain(open, { stamps: true }),
  drainSaved: drain(open, { saves: true }),
  push: push(open),
})
