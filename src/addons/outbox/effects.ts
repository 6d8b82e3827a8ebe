// The effects of the entries in the queue: how one is made, and what all of them make of a root.

import { runCommand, SHARES_DRAFT } from '../../actions/action-command.js'
import { type States, withWritten } from '../../changes/roots.js'
import type { StorePort } from '../../store/port.js'
import { withEdit } from './edits.js'
import { actionOf } from './mutation.js'
import type { Entry } from './queue.js'

/** Makes an entry's effect a part of the commit in progress. */
export function makeEffect(port: StorePort, entry: Entry): void {
  const action = actionOf(port, entry)
  if (action) port.join(action)
  for (const edit of entry.kind === 'edits' ? entry.edits : []) {
    port.leaf(edit.path[0] as string)?.update((state) => withEdit(state, edit, port.atomic, 1))
  }
}

/**
 * The root with one entry's effect. Throws what that throws.
 * @param touched Gets the keys of the leaves that it reads or writes.
 */
export const withEffect = (port: StorePort, root: States, entry: Entry, touched: Set<string>): States =>
  after(port, root, touched, () => makeEffect(port, entry))

/** The root with the effects of those entries. One that throws is not shown, and the server decides about its mutation. */
export function withEffects(port: StorePort, root: States, entries: readonly Entry[], touched: Set<string>): States {
  for (const group of groupsOf(port, entries)) {
    try {
      root =
        group.length === 1
          ? withEffect(port, root, group[0]!, touched)
          : after(port, root, touched, () => inOneDraft(port, group))
    } catch {
      if (group.length > 1) for (const entry of group) root = withEffects(port, root, [entry], touched)
    }
  }
  return root
}

/** A fast path: consecutive actions that can share a draft are one group, which copies their leaf only once. */
function groupsOf(port: StorePort, entries: readonly Entry[]): Entry[][] {
  const groups: Entry[][] = []
  let lastKey: string | undefined
  for (const entry of entries) {
    const action = actionOf(port, entry)
    if (!action && entry.kind === 'mutation') continue
    const canShare = action && SHARES_DRAFT in Object(port.memberOf(action.type)?.body)
    const key = canShare ? port.onlyLeafFor(action.type)?.key : undefined
    if (key !== undefined && key === lastKey) groups.at(-1)!.push(entry)
    else groups.push([entry])
    lastKey = key
  }
  return groups
}

function inOneDraft(port: StorePort, group: Entry[]): void {
  const actions = group.map((entry) => actionOf(port, entry)!)
  const { type } = actions[0]!
  const leaf = port.onlyLeafFor(type)!
  try {
    runCommand({ factory: {}, leaf, type, body: () => actions.forEach((action) => port.join(action)) }, [])
  } finally {
    leaf.running = undefined
  }
}

function after(port: StorePort, root: States, touched: Set<string>, work: () => void): States {
  return withWritten(root, port.tryOut(root, touched, work))
}
