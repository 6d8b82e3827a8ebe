import { useActions, useValue } from '../state/store.js'
import { formatCount } from './format.js'

const choices = [
  ['all', 'All'],
  ['open', 'Open'],
  ['done', 'Done'],
] as const

export function FilterBar() {
  const { filter } = useActions()
  const { status, text } = useValue('filter')
  const counts = useValue(() => filter.counts)
  return (
    <div className="filter-bar">
      <div className="choices" role="radiogroup" aria-label="Show">
        {choices.map(([choice, label]) => (
          <label key={choice}>
            <input type="radio" name="status" checked={choice === status} onChange={() => filter.show(choice)} />
            {label} <span className="count">{formatCount(counts[choice])}</span>
          </label>
        ))}
      </div>
      <input
        type="search"
        aria-label="Filter tasks"
        placeholder="Filter tasks"
        value={text}
        onChange={(event) => filter.match(event.target.value)}
      />
    </div>
  )
}
