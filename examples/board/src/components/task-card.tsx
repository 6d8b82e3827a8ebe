import { type KeyboardEvent, memo, useRef, useState } from 'react'
import { useActions, useValue } from '../state/store.js'
import { lanes } from '../state/task.js'
import { focusCard, focusPosition, keepingPlace, positionOf } from './focus.js'
import { Icon, type IconName } from './icon.js'

export const TaskCard = memo(function TaskCard({ id, isFirst }: { id: string; isFirst: boolean }) {
  const { tasks } = useActions()
  const task = useValue(['tasks', 'byId', id])
  /** The title from before the edit that is under way. */
  const [original, setOriginal] = useState<string>()
  const card = useRef<HTMLLIElement>(null)
  if (!task) return null

  const left = lanes[lanes.indexOf(task.lane) - 1]
  const right = lanes[lanes.indexOf(task.lane) + 1]
  const step = (lane: typeof left, by = 0) => focusPosition(lane, positionOf(card.current!) + by)

  const edit = () => setOriginal(task.title)
  const remove = () => keepingPlace(() => tasks.remove(id))
  const move = (lane: typeof left) => {
    if (!lane) return
    void tasks.move(id, lane)
    focusCard(id)
  }

  const onKeyDown = (event: KeyboardEvent) => {
    const keys: Record<string, () => void> = {
      ArrowUp: () => step(task.lane, -1),
      ArrowDown: () => step(task.lane, 1),
      ArrowLeft: () => (event.shiftKey ? move(left) : step(left)),
      ArrowRight: () => (event.shiftKey ? move(right) : step(right)),
      Enter: edit,
      Delete: remove,
      Backspace: remove,
    }
    const action = keys[event.key]
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    action()
  }

  const finishEditing = (typed: string) => {
    const title = typed.trim() || original!
    if (title !== task.title) tasks.rename(id, title)
    setOriginal(undefined)
  }

  return (
    <li ref={card} id={`task-${id}`} className="card">
      {/* Tab enters a lane at its first card, and the arrow keys go on from there. */}
      <input
        type="checkbox"
        aria-label={task.title}
        tabIndex={isFirst ? 0 : -1}
        checked={task.done}
        onChange={() => keepingPlace(() => tasks.mark(id, !task.done))}
        onKeyDown={onKeyDown}
      />
      {original !== undefined ? (
        <input
          type="text"
          aria-label="Title"
          autoFocus
          value={task.title}
          onChange={(event) => tasks.rename(id, event.target.value)}
          onFocus={(event) => event.target.select()}
          onBlur={(event) => finishEditing(event.target.value)}
          onKeyDown={(event) => {
            if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
            const field = event.currentTarget
            if (event.key === 'Escape') field.value = original
            keepingPlace(() => field.blur())
          }}
        />
      ) : (
        <span className="title" onDoubleClick={edit}>
          {task.title}
        </span>
      )}
      <span className="number">#{task.number}</span>
      <span className="tools">
        {left && <Tool icon="left" label={`Move to ${left}`} onClick={() => move(left)} />}
        {right && <Tool icon="right" label={`Move to ${right}`} onClick={() => move(right)} />}
        <Tool icon="edit" label="Edit" onClick={edit} />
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
