import { type KeyboardEvent, memo, useLayoutEffect, useRef } from 'react'
import { useActions, useValue } from '../state/store.js'
import { lanes } from '../state/task.js'
import { carryFocus, focusCard, focusPosition, keepingPlace, positionOf, selectTitle } from './focus.js'
import { Icon, type IconName } from './icon.js'
import { TitleEditor } from './title-editor.js'

export const TaskCard = memo(function TaskCard({ id, isFirst }: { id: string; isFirst: boolean }) {
  const { tasks, editor } = useActions()
  const task = useValue(['tasks', id])
  const isEditing = useValue(({ editor }) => editor?.id === id)
  const card = useRef<HTMLLIElement>(null)
  useLayoutEffect(() => carryFocus(card.current), [])
  if (!task) return null

  const left = lanes[lanes.indexOf(task.lane) - 1]
  const right = lanes[lanes.indexOf(task.lane) + 1]
  const step = (lane: typeof left, by = 0) => focusPosition(lane, positionOf(card.current!) + by)

  const edit = () => {
    editor.set({ id, text: task.title })
    selectTitle(id)
  }
  const remove = () => keepingPlace(() => void tasks.delete(id))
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
    // Holding Delete down would go on to the next card.
    if (action !== remove || !event.repeat) action()
  }

  return (
    <li ref={card} id={`task-${id}`} className="card">
      {/* Tab enters a lane at its first card, and the arrow keys go on from there. */}
      <label>
        <input
          type="checkbox"
          aria-label={task.title}
          tabIndex={isFirst ? 0 : -1}
          checked={task.done}
          onChange={() => keepingPlace(() => void tasks.edit(id, { done: !task.done }))}
          onKeyDown={onKeyDown}
        />
      </label>
      {isEditing ? (
        <TitleEditor id={id} />
      ) : (
        <span className="title" onDoubleClick={edit}>
          {task.title}
        </span>
      )}
      <span className="number">#{task.number ?? id}</span>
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
