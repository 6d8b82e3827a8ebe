import { type KeyboardEvent, memo, useRef, useState } from 'react'
import { useActions, useValue } from '../state/store.js'
import { lanes } from '../state/task.js'
import { focusCard, focusPosition, keepingPlace, positionOf } from './focus.js'
import { Icon, type IconName } from './icon.js'

export const TaskCard = memo(function TaskCard({ id, isFirst }: { id: number; isFirst: boolean }) {
  const { tasks } = useActions()
  const task = useValue(['tasks', 'byId', id])
  const [editing, setEditing] = useState(false)
  const card = useRef<HTMLLIElement>(null)
  if (!task) return null

  const left = lanes[lanes.indexOf(task.lane) - 1]
  const right = lanes[lanes.indexOf(task.lane) + 1]
  const step = (lane: typeof left, by = 0) => focusPosition(lane, positionOf(card.current!) + by)

  const remove = () => keepingPlace(() => tasks.remove(id))
  const move = (lane: typeof left) => {
    if (!lane) return
    tasks.move(id, lane)
    focusCard(id)
  }

  const onKeyDown = (event: KeyboardEvent) => {
    const keys: Record<string, () => void> = {
      ArrowUp: () => step(task.lane, -1),
      ArrowDown: () => step(task.lane, 1),
      ArrowLeft: () => (event.shiftKey ? move(left) : step(left)),
      ArrowRight: () => (event.shiftKey ? move(right) : step(right)),
      Enter: () => setEditing(true),
      Delete: remove,
      Backspace: remove,
    }
    const action = keys[event.key]
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    action()
  }

  function finishEditing(title: string) {
    setEditing(false)
    if (title.trim()) tasks.rename(id, title.trim())
  }

  return (
    <li ref={card} id={`task-${id}`} className="card">
      {/* Tab enters a lane at its first card, and the arrow keys go on from there. */}
      <input
        type="checkbox"
        aria-label={task.title}
        tabIndex={isFirst ? 0 : -1}
        checked={task.done}
        onChange={() => keepingPlace(() => tasks.toggle(id))}
        onKeyDown={onKeyDown}
      />
      {editing ? (
        <input
          type="text"
          aria-label="Title"
          autoFocus
          defaultValue={task.title}
          onFocus={(event) => event.target.select()}
          onBlur={(event) => finishEditing(event.target.value)}
          onKeyDown={(event) => {
            if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
            const field = event.currentTarget
            if (event.key === 'Escape') field.value = task.title
            keepingPlace(() => field.blur())
          }}
        />
      ) : (
        <span className="title" onDoubleClick={() => setEditing(true)}>
          {task.title}
        </span>
      )}
      <span className="number">#{id}</span>
      <span className="tools">
        {left && <Tool icon="left" label={`Move to ${left}`} onClick={() => move(left)} />}
        {right && <Tool icon="right" label={`Move to ${right}`} onClick={() => move(right)} />}
        <Tool icon="edit" label="Edit" onClick={() => setEditing(true)} />
        <Tool icon="remove" label="Delete" onClick={remove} />
      </span>
    </li>
  )
})

function Tool({ icon, label, onClick }: { icon: IconName; label: string; onClick: () => void }) {
  return (
    <button aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  )
}
