import { lanes } from '../state/task.js'
import { FilterBar } from './filter-bar.js'
import { Header } from './header.js'
import { IdeaSearch } from './idea-search.js'
import { Keys } from './keys.js'
import { LaneColumn } from './lane-column.js'
import { RefusedMove } from './refused-move.js'

export function Board() {
  return (
    <div className="board">
      <Header />
      <main>
        <FilterBar />
        <RefusedMove />
        <div className="lanes">
          {lanes.map((lane) => (
            <LaneColumn key={lane} lane={lane} />
          ))}
        </div>
      </main>
      <aside>
        <IdeaSearch />
        <Keys />
      </aside>
    </div>
  )
}
