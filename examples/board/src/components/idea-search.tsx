import { useRef, useState } from 'react'
import { useActions, useStatus, useValue } from '../state/store.js'
import { Icon } from './icon.js'

export function IdeaSearch() {
  const { ideas } = useActions()
  const [query, setQuery] = useState('')
  const field = useRef<HTMLInputElement>(null)

  function search(text: string) {
    setQuery(text)
    if (text.trim()) void ideas.search(text)
  }

  function retry() {
    search(query)
    field.current?.focus()
  }

  return (
    <section className="ideas" aria-label="Ideas">
      <h2>Ideas</h2>
      <input
        ref={field}
        type="search"
        aria-label="Search ideas"
        placeholder="Search ideas"
        value={query}
        onChange={(event) => search(event.target.value)}
      />
      <div className="results" aria-live="polite">
        {query.trim() ? (
          <Results retry={retry} />
        ) : (
          <p className="note">Search the server for tasks to add. Try “test” or “release”.</p>
        )}
      </div>
    </section>
  )
}

function Results({ retry }: { retry: () => void }) {
  const { ideas, tasks, filter } = useActions()
  const { pending, error } = useStatus(ideas.search)
  const found = useValue('ideas.found')

  function add(title: string) {
    void tasks.create(title, 'Next')
    filter.reveal()
  }

  if (pending) return <p className="note loading">Searching…</p>
  if (error) {
    return (
      <div className="failure" role="alert">
        <strong>The search failed</strong>
        {error instanceof Error && <p>{error.message}</p>}
        <button onClick={retry}>Retry</button>
      </div>
    )
  }
  if (found.length === 0) return <p className="note">No ideas match.</p>
  return (
    <ul>
      {found.map((title) => (
        <li key={title}>
          <button title="Add to Next" onClick={({ detail }) => detail <= 1 && add(title)}>
            <Icon name="add" /> {title}
          </button>
        </li>
      ))}
    </ul>
  )
}
