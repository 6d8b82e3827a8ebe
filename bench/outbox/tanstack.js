import { startOfflineExecutor } from '@tanstack/offline-transactions'
// The executor works only with the copy of TanStack DB that it depends on, which is older than the other benchmarks' own.
import { createCollection } from '../../node_modules/@tanstack/offline-transactions/node_modules/@tanstack/db/dist/esm/index.js'
import { scenariosFor } from './queue.js'

async function open(rows, send) {
  let write
  const sync = ({ begin, write: writeOne, commit, markReady }) => {
    write = (type, values) => {
      begin()
      for (const value of values) writeOne({ type, value })
      commit()
    }
    write('insert', rows)
    markReady()
  }
  const collection = createCollection({ id: 'rows', getKey: (row) => row.id, sync: { sync }, startSync: true })
  const items = new Map()
  const executor = startOfflineExecutor({
    collections: { rows: collection },
    mutationFns: { edit: async ({ transaction }) => write('update', [await send(transaction.mutations[0].modified)]) },
    storage: {
      get: async (key) => items.get(key) ?? null,
      set: async (key, text) => void items.set(key, text),
      delete: async (key) => void items.delete(key),
      keys: async () => [...items.keys()],
      clear: async () => items.clear(),
    },
    leaderElection: {
      requestLeadership: async () => true,
      releaseLeadership() {},
      isLeader: () => true,
      onLeadershipChange: () => () => {},
    },
    onlineDetector: { subscribe: () => () => {}, notifyOnline() {}, isOnline: () => true, dispose() {} },
  })
  await executor.waitForInit()
  function edit(id, title) {
    const transaction = executor.createOfflineTransaction({ mutationFnName: 'edit', autoCommit: false })
    transaction.mutate(() => collection.update(id, (draft) => void (draft.title = title)))
    return transaction.commit()
  }
  return { edit, get: (id) => collection.get(id) }
}

export const { call, drain } = scenariosFor(open)
