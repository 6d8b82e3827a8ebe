import { type KeyboardEvent, useState } from 'react'
import { flushSync } from 'react-dom'
import { useActions, useValue } from '../state/store.js'
import type { Lane } from '../state/task.js'
import { focusCard } from './focus.js'
import { formatCount } from './format.js'
import { TaskCard } from './task-card.js'

const PAGE = 50

const NONE: readonly string[] = []

export function LaneColumn({ lane }: { lane: Lane }) {
  const { filter } = useActions()
  const [limit, setLimit] = useState(PAGE)
  // The lane follows only which tasks it has. Each card follows its own task, so an edit renders that card alone.
  const ids = useValue(() => filter.matches.get(lane) ?? NONE)

  function showMore() {
    setLimit(limit + PAGE)
    focusCard(ids[limit])
  }

  function showMoreAtTheEnd({ key, target }: KeyboardEvent) {
    const isAtTheEnd = (target as Element).matches('.card:last-child [type=checkbox]')
    if (key === 'ArrowDown' && isAtTheEnd && ids.length > limit) flushSync(() => setLimit(limit + PAGE))
  }

  return (
    <section className="lane" aria-label={lane} data-lane={lane}>
      <h2>
        {lane} <span className="count">{formatCount(ids.length)}</span>
      </h2>
      <NewTask lane={lane} />
      <div className="cards">
        <ul onKeyDownCapture={showMoreAtTheEnd}>
          {ids.slice(0, limit).map((id, index) => (
            <TaskCard key={id} id={id} isFirst={index === 0} />
          ))}
        </ul>
        {ids.length === 0 && <p className="note">No tasks to show.</p>}
        {ids.length > limit && <button onClick={showMore}>Show more</button>}
      </div>
    </section>
  )
}

function NewTask({ lane }: { lane: Lane }) {
  const { tasks, filter } = useActions()
  const [title, setTitle] = useState('')
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault()
        setTitle('')
        if (!title.trim()) return
        void tasks.create(title.trim(), lane)
        filter.reveal()
      }}
    >
      <input
        type="text"
        aria-label={`Add a task to ${lane}`}
        placeholder="+  Add a task"
        value={title}
        onChange={(event) => setTitle(event.target.value)}
      />
    </form>
  )
}
