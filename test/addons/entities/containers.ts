import * as Immutable from 'immutable'
import { ActionCommand, Computed, ObservableStore } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'

export const containers: Record<string, (entries?: [any, any][]) => any> = {
  'a plain object': (entries = []) => Object.fromEntries(entries),
  'a Map': (entries) => new Map(entries),
  'an Immutable Map': (entries) => Immutable.Map(entries),
  'an OrderedMap': (entries) => Immutable.OrderedMap(entries),
}

/** A store whose leaf `rows` holds entities, and has a command that runs what it is handed. */
export function openRows(initial, options = {}) {
  const runs: unknown[] = []
  class Rows extends entityLeaf<any>({ initial, ...options }) {
    @ActionCommand() command(body: (row: (id) => any, draft: any) => unknown) {
      body((id) => this.row(id), this.draft)
    }
    @ActionCommand() count(id) {
      const row = this.row(id)
      if (row) row.n++
    }
    @ActionCommand({ external: true }) received(rows) {
      this.upsert(rows)
    }
    @Computed() boxed(id) {
      runs.push(id)
      return [this.get(id)]
    }
  }
  const store: any = new ObservableStore({ leaves: { rows: Rows } })
  return { store, rows: store.actions.rows as Rows, runs }
}

/** The rows, in the order of their ids. */
export const sorted = (rows) => rows.all.toSorted((a, b) => (String(a.id) < String(b.id) ? -1 : 1))
