import { useActions, useStatus } from '../state/store.js'

/** Says why a card has gone back. The status keeps the failure until the next move. */
export function RefusedMove() {
  const { tasks } = useActions()
  const { error } = useStatus(tasks.saveMove)
  if (!error) return null
  return (
    <div className="failure" role="alert">
      <strong>The move was taken back</strong>
      {error instanceof Error && <p>{error.message}</p>}
    </div>
  )
}
