import { expectTypeOf } from 'expect-type'
import { ObservableStore, valueLeaf } from 'leafdux'
import { derived, fromStore, get, type Readable, type Writable } from 'svelte/store'

const store = new ObservableStore({ leaves: { count: valueLeaf(0), name: valueLeaf('Ada') } })
const [count, name] = [store.select('count'), store.select((state) => state.name)]

export const readable: Readable<number> = count
expectTypeOf(get(count)).toEqualTypeOf<number>()
expectTypeOf(fromStore(name).current).toEqualTypeOf<string>()
expectTypeOf(derived(count, (value) => [value])).toEqualTypeOf<Readable<number[]>>()
expectTypeOf(derived([count, name], (values) => values)).toEqualTypeOf<Readable<[number, string]>>()

// @ts-expect-error Only actions change the state.
export const writable: Writable<number> = count
