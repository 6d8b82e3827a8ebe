import { compose, type Middleware, type MiddlewareAPI } from 'redux'

/** A `dispatch`, or the rest of a middleware chain. */
export type Step = (action: unknown) => unknown

/** Middleware that comes and goes while the store runs. */
export class AddedMiddleware {
  #links: readonly ((next: Step) => Step)[] = []

  add(middleware: Middleware, api: MiddlewareAPI): () => void {
    const applied = middleware(api)
    // A function of its own, so that the same middleware can be added twice and removed once.
    const link = (next: Step): Step => applied(next)
    this.#links = [...this.#links, link]
    return () => {
      this.#links = this.#links.filter((other) => other !== link)
    }
  }

  /** A step that takes each action through whatever middleware is present at the time, and on to `next`. */
  before(next: Step): Step {
    let links: unknown
    let chain = next
    return (action) => {
      if (links !== this.#links) {
        links = this.#links
        chain = compose<Step>(...this.#links)(next)
      }
      return chain(action)
    }
  }
}
