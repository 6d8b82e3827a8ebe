import { type MouseEvent, useRef } from 'react'
import { lanes } from '../state/task.js'
import { About } from './about.js'
import { FilterBar } from './filter-bar.js'
import { Header } from './header.js'
import { IdeaSearch } from './idea-search.js'
import { Keys } from './keys.js'
import { LaneColumn } from './lane-column.js'
import { Notices } from './notices.js'

export function Board() {
  const clicked = useRef<string>(undefined)

  /** The first click of a double click may take its card away. The second must not hit the card that moves up. */
  function keepToOneCard(event: MouseEvent) {
    const card = (event.target as Element).closest('.card')?.id
    if (event.detail <= 1) clicked.current = card
    else if (card !== clicked.current) {
      event.preventDefault()
      event.stopPropagation()
    }
  }

  return (
    <div className="board">
      <Header />
      <main>
        <FilterBar />
        <Notices />
        <div className="lanes" onClickCapture={keepToOneCard}>
          {lanes.map((lane) => (
            <LaneColumn key={lane} lane={lane} />
          ))}
        </div>
      </main>
      <aside>
        <IdeaSearch />
        <About />
        <Keys />
      </aside>
    </div>
  )
}
