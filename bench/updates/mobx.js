import { makeAutoObservable, reaction } from 'mobx'
import { entriesOf, idsOf, range, rowsOf } from './data.js'

class Counter {
  value = 0
  constructor() {
    makeAutoObservable(this)
  }
  increment() {
    this.value++
  }
}

export function leaves(size, hear) {
  const counters = range(size).map(() => new Counter())
  counters.forEach((store, index) =>
    reaction(
      () => store.value,
      () => hear(index),
    ),
  )
  return (index) => counters[index].increment()
}

export const counter = leaves

class Rows {
  constructor(rows, find) {
    this.rows = rows
    this.find = find
    makeAutoObservable(this, { find: false })
  }
  toggle(key) {
    const row = this.find(this.rows, key)
    row.done = !row.done
  }
}

const byProperty = (rows, key) => rows[key]

function observedRows(initial, find, keys, hear) {
  const store = new Rows(initial, find)
  keys.forEach((key, index) => {
    // As an observer component does, each reaction is handed its row and does not look it up.
    const row = find(store.rows, key)
    reaction(
      () => row.done,
      () => hear(index),
    )
  })
  return (index) => store.toggle(keys[index])
}

export const arrayRows = (size, hear) => observedRows(rowsOf(size), byProperty, range(size), hear)

export const objectRows = (size, hear) =>
  observedRows(Object.fromEntries(entriesOf(size)), byProperty, idsOf(size), hear)

export const mapRows = (size, hear) =>
  observedRows(new Map(entriesOf(size)), (rows, id) => rows.get(id), idsOf(size), hear)

export function observing(size) {
  const rows = new Rows(rowsOf(size), byProperty).rows.slice()
  return (index, listener) => reaction(() => rows[index].done, listener)
}
