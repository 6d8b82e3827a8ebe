import { autorun, computed, makeAutoObservable } from 'mobx'
import { LANES, scenariosFor } from './board.js'

class Board {
  constructor(tasks, text) {
    this.byId = new Map(tasks.map((task) => [task.id, task]))
    this.text = text
    makeAutoObservable(this)
  }
  get tasks() {
    return [...this.byId.values()]
  }
  get done() {
    return this.tasks.filter((task) => task.done).length
  }
  // It reads neither `done` nor `lane`, so neither edit sorts again.
  get sorted() {
    return this.tasks.filter((task) => task.title.includes(this.text)).sort((a, b) => a.rank - b.rank)
  }
  tick(id) {
    const task = this.byId.get(id)
    task.done = !task.done
  }
  move(id, lane) {
    this.byId.get(id).lane = lane
  }
}

function open(tasks, text, screen) {
  const board = new Board(tasks, text)
  autorun(() => (screen.done = board.done))
  for (const lane of LANES) {
    const ids = computed(() => board.sorted.filter((task) => task.lane === lane).map((task) => task.id))
    autorun(() => (screen.lanes[lane] = ids.get()))
  }
  for (const id of Object.keys(screen.rows)) {
    const task = board.byId.get(id)
    autorun(() => (screen.rows[id] = { lane: task.lane, done: task.done }))
  }
  return board
}

export const { tick, move } = scenariosFor(open)
