import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed } from 'leafdux'
// oxlint-disable-next-line import/no-cycle -- the cycle is what is tested
import { Stock } from './stock.js'

export class Cart extends ActionFactory.of({ items: [] as string[] }) {
  @ActionCommand() add(name: string) {
    this.peer(Stock).take(name)
    this.draft.items.push(name)
  }
  @ActionReducer() drop(name: string) {
    const stock = this.peer(Stock)
    return () => ({ items: this.state.items.filter((item) => item !== name || stock.state[item]) })
  }
  @ActionThunk() async order() {
    return this.peer(Stock).count()
  }
  @Computed() get available() {
    return this.state.items.every((item) => this.peer(Stock).state[item])
  }
  get stock() {
    return this.peer(Stock)
  }
}
