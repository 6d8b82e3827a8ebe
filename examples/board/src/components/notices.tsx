import type { QueuedMutation } from 'leafdux/outbox'
import { saved, useActions, useValue } from '../state/store.js'
import type { Task } from '../state/task.js'

export function Notices() {
  const { outbox } = useActions()
  const rejected = useValue(() => outbox.rejected)
  return (
    <div className="notices">
      <StorageProblem />
      {rejected.map((mutation) => (
        <Rejection key={mutation.id} mutation={mutation} />
      ))}
    </div>
  )
}

function Rejection({ mutation: { id, args, error } }: { mutation: QueuedMutation }) {
  const { outbox } = useActions()
  const [target, fields] = args as [string | Task, Partial<Task>?]
  const present = useValue(['tasks', typeof target === 'string' ? target : target.id, 'title'])
  const name = typeof target === 'string' ? (present ?? fields?.title ?? `#${target}`) : target.title
  return (
    <div className="failure" role="alert">
      <p>
        <strong>Your edit of “{name}” was rejected.</strong> {error}
      </p>
      <button onClick={() => outbox.discard(id)}>Dismiss</button>
    </div>
  )
}

function StorageProblem() {
  const { storageProblem } = useActions()
  const code = useValue('storageProblem')
  if (!code) return null

  function retry() {
    storageProblem.set(null)
    void saved.flush()
  }

  return (
    <div className="failure" role="alert">
      <p>
        <strong>This browser could not save the board ({code}).</strong> Edits that have not reached the server will be
        lost if you close the page.
      </p>
      <button onClick={retry}>Try again</button>
    </div>
  )
}
