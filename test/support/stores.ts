import { ActionCommand, ActionFactory, ActionReducer, ObservableStore, type StoreOptions } from 'leafdux'

export class Counter extends ActionFactory.of({ count: 0 }) {
  @ActionReducer()
  add(amount = 1) {
    return (state) => ({ ...state, count: state.count + amount })
  }

  @ActionCommand()
  bump(amount = 1) {
    this.draft.count += amount
  }
}

/** A factory whose actions do what they are handed, so that a test can show the body beside its assertions. */
export function scriptable(initial) {
  class Scriptable extends ActionFactory.of<any>(initial) {
    @ActionCommand()
    command(body: (draft: any, factory: any) => unknown) {
      body(this.draft, this)
    }

    @ActionReducer()
    reduce(updater: (state: any) => any) {
      return updater
    }

    @ActionReducer()
    set(state) {
      return () => state
    }
  }
  return Scriptable
}

/** A store with the one leaf `leaf`, which is scriptable. */
export function storeOf(initial, options: Omit<StoreOptions, 'leaves'> = {}) {
  const store: any = new ObservableStore({ ...options, leaves: { leaf: scriptable(initial) } } as any)
  return { store, leaf: store.actions.leaf }
}

/** Middleware, with the actions that it has seen. */
export function actionLog() {
  const actions: any[] = []
  const middleware = () => (next) => (action) => {
    actions.push(action)
    return next(action)
  }
  return { actions, middleware, types: () => actions.map((action) => action.type) }
}

/** Observes a target, and returns the list that each `[next, previous]` is added to. */
export function record(store, target, options?) {
  const heard: any[][] = []
  store.observe(target, (next, previous) => heard.push([next, previous]), options)
  return heard
}
