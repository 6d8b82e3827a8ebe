import { ActionCommand, ActionFactory, ActionThunk, Computed } from 'leafdux'
// oxlint-disable-next-line import/no-cycle -- the cycle is what is tested
import { Cart } from './cart.js'

export class Stock extends ActionFactory.of<Record<string, number>>({}) {
  @ActionCommand() take(name: string) {
    this.draft[name] = 0
  }
  @ActionCommand() withdraw(name: string) {
    this.peer(Cart).drop(name)
  }
  @ActionThunk() async count() {
    return this.peer(Cart).state.items.length
  }
  @Computed() get short() {
    return !this.peer(Cart).available
  }
  get cart() {
    return this.peer(Cart)
  }
}
