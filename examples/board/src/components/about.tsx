import { size, USUAL_SIZE } from '../state/size.js'
import { MOST_TASKS } from '../state/task.js'
import { formatCount } from './format.js'

export function About() {
  const other = size === USUAL_SIZE ? MOST_TASKS : USUAL_SIZE
  return (
    <section className="about" aria-label="About">
      <h2>The server’s rule</h2>
      <p className="note">A task that is done cannot be moved. Try it, and the server will reject the edit.</p>
      <a href={`?tasks=${other}`}>Open a board of {formatCount(other)} tasks</a>
    </section>
  )
}
