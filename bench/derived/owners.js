// A list of components that each show an issue with its owner. An edit renames one issue, and one component must render.
import { mountRows } from '../react/page.js'

const ISSUES = 1000
const USERS = 20

export const users = Array.from({ length: USERS }, (_, index) => ({ id: `user${index}`, name: `User ${index}` }))
export const issues = Array.from({ length: ISSUES }, (_, index) => ({
  id: `issue${index}`,
  title: `Issue ${index}`,
  ownerId: users[index % USERS].id,
}))

/** `open()` gives `{ wrap(list), component(render), useIssue(id), rename(id, title) }`. */
export const joinedFor = (open) => (size, hear) => {
  const { useIssue, rename, ...page } = open()
  let edits = 0
  const useRow = (index) => {
    const { title, owner } = useIssue(issues[index].id)
    return { title: `${title} (${owner.name})` }
  }
  return mountRows({ ...page, useRow, toggle: (index) => rename(issues[index].id, `Edit ${++edits}`) }, size, hear)
}
