import { expectTypeOf } from 'expect-type'
import { ObservableStore } from 'leafdux'
import { Cart } from './cart.js'
import { Stock } from './stock.js'

export const store = new ObservableStore({ leaves: { cart: Cart, stock: Stock } })
expectTypeOf(store.actions.cart.order()).toEqualTypeOf<Promise<number>>()
expectTypeOf(store.actions.stock.short).toEqualTypeOf<boolean>()
expectTypeOf(store.actions.stock.cart.stock.cart.state.items).toEqualTypeOf<string[]>()
