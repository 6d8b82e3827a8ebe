import { expectTypeOf } from 'expect-type'
import { ObservableStore, type ThunkStatus, valueLeaf } from 'leafdux'
import { useStatus, useValue } from 'leafdux/react'

const store = new ObservableStore({ leaves: { theme: valueLeaf('light') } })
const wide = store.mount('insights', valueLeaf({ pinned: [1] }))

expectTypeOf(useValue(wide, 'insights.pinned')).toEqualTypeOf<number[]>()
expectTypeOf(
  useValue(
    wide,
    (state) => state.theme.length,
    (a, b) => a.toFixed() === b.toFixed(),
  ),
).toEqualTypeOf<number>()
expectTypeOf(useStatus(store)).toEqualTypeOf<ThunkStatus>()
// @ts-expect-error The narrower store does not know the leaf.
useValue(store, 'insights.pinned')
