import { useEffect, useSyncExternalStore } from 'react'
import leaf from '../leaf.svg'
import { history, useActions, useValue } from '../state/store.js'
import { Connection } from './connection.js'
import { keepingPlace } from './focus.js'
import { formatCount } from './format.js'
import { Icon } from './icon.js'

export function Header() {
  const { tasks } = useActions()
  const { all, done } = useValue(() => tasks.progress)
  return (
    <header>
      <img src={leaf} alt="" width={30} height={30} />
      <h1>Task board</h1>
      <Connection />
      <label className="progress">
        {formatCount(done)} of {formatCount(all)} done
        <progress value={done} max={all || 1} />
      </label>
      <UndoButtons />
    </header>
  )
}

function UndoButtons() {
  const canUndo = useSyncExternalStore(history.subscribe, () => history.canUndo)
  const canRedo = useSyncExternalStore(history.subscribe, () => history.canRedo)

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const { target } = event
      // A field with text in it has an undo of its own.
      const typing =
        target instanceof HTMLInputElement && target.type !== 'checkbox' && target.type !== 'radio' && target.value
      if (typing || event.key.toLowerCase() !== 'z' || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      keepingPlace(() => (event.shiftKey ? history.redo() : history.undo()))
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [])

  // Unlike a disabled button, one with aria-disabled keeps the focus.
  return (
    <>
      <button aria-disabled={!canUndo} onClick={() => history.undo()}>
        <Icon name="undo" /> Undo
      </button>
      <button aria-disabled={!canRedo} onClick={() => history.redo()}>
        <Icon name="redo" /> Redo
      </button>
    </>
  )
}
