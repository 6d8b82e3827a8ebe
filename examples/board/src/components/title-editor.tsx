import { useActions, useValue } from '../state/store.js'
import { focusCard, keepingPlace } from './focus.js'

/** The task is renamed once, when the typing is finished. A blank title counts as cancelling. */
export function TitleEditor({ id }: { id: string }) {
  const { tasks, editor } = useActions()
  const text = useValue('editor.text') ?? ''

  function finish(title = editor.state?.text.trim()) {
    if (editor.state?.id !== id) return
    editor.set(null)
    if (title && title !== tasks.get(id)?.title) void tasks.edit(id, { title })
  }

  return (
    <input
      type="text"
      aria-label="Title"
      value={text}
      onChange={(event) => editor.set({ id, text: event.target.value })}
      // The field also loses the focus when the whole window does, and the typing is not finished then.
      onBlur={({ target }) => target !== document.activeElement && finish()}
      onKeyDown={(event) => {
        if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
        keepingPlace(() => {
          finish(event.key === 'Escape' ? '' : undefined)
          focusCard(id)
        })
      }}
    />
  )
}
