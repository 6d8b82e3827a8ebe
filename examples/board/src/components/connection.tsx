import { useActions, useValue } from '../state/store.js'
import { formatCount } from './format.js'

export function Connection() {
  const { offline, outbox } = useActions()
  const isOffline = useValue('offline')
  const waiting = useValue(() => outbox.pending.length)
  const hasFailed = useValue(() => outbox.pending[0]?.error !== undefined)

  function toggle() {
    offline.set(!isOffline)
    outbox.retry()
  }

  return (
    <div className="connection">
      <label>
        <input type="checkbox" checked={isOffline} onChange={toggle} /> Work offline
      </label>
      <span role="status" className={waiting > 0 ? 'waiting' : undefined}>
        {waiting === 0 ? 'All edits sent' : `${formatCount(waiting)} ${waiting === 1 ? 'edit' : 'edits'} waiting`}
        {hasFailed && !isOffline && ' for the server'}
      </span>
    </div>
  )
}
