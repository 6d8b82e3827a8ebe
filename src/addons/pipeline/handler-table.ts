import type { Handler } from './handler.js'

/** The handlers of a register, by action name and id. It holds nothing for a name that has none. */
export class HandlerTable {
  readonly #byName = new Map<string, Map<string, Handler>>()

  /** A handler that replaces another keeps that one's place among equal priorities. */
  add(name: string, handler: Handler): void {
    this.#byName.set(name, (this.#byName.get(name) ?? new Map<string, Handler>()).set(handler.info.id, handler))
  }

  remove(name: string, id: string): boolean {
    const handlers = this.#byName.get(name)
    if (!handlers?.delete(id)) return false
    if (handlers.size === 0) this.#byName.delete(name)
    return true
  }

  find(name: string, id: string): Handler | undefined {
    return this.#byName.get(name)?.get(id)
  }

  count(name: string): number {
    return this.#byName.get(name)?.size ?? 0
  }

  /** The handlers of an action, in the order in which they run. */
  list(name: string): Handler[] {
    return [...(this.#byName.get(name)?.values() ?? [])].sort((a, b) => b.info.priority - a.info.priority)
  }

  names(): string[] {
    return [...this.#byName.keys()]
  }
}
