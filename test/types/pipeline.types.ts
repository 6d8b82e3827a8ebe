import { expectTypeOf } from 'expect-type'
import { ObservableStore, valueLeaf } from 'leafdux'
import { type ActionPayloadMap, ActionRegister, type PipelineController, type PipelineResult } from 'leafdux/pipeline'

interface Order {
  total: number
}

interface Payloads extends ActionPayloadMap {
  pay: Order
  leave: void
  'text.set': [text: string]
}

const register = new ActionRegister<Payloads>({ name: 'shop' })

register.register(
  'pay',
  (order, controller) => {
    expectTypeOf(order).toEqualTypeOf<Order>()
    expectTypeOf(controller).toEqualTypeOf<PipelineController<Order>>()
    // @ts-expect-error -- another payload
    controller.modifyPayload(() => 1)
  },
  { condition: ({ total }) => total > 0 },
)
register.register('text.set', ([text]) => expectTypeOf(text).toEqualTypeOf<string>())

expectTypeOf(register.dispatch('pay', { total: 1 })).toEqualTypeOf<Promise<unknown[]>>()
expectTypeOf(register.actions.pay({ total: 1 }, { debounce: 1 })).toEqualTypeOf<Promise<unknown[]>>()
expectTypeOf(register.executePipeline('leave')).toEqualTypeOf<Promise<PipelineResult>>()
expectTypeOf(register.actionsWithResult.leave(undefined, { timeout: 1 })).toEqualTypeOf<Promise<PipelineResult>>()
expectTypeOf(register.getActionNames()).toEqualTypeOf<('pay' | 'leave' | 'text.set')[]>()

const controller = register.createPipelineController('pay', { total: 1 })
expectTypeOf(controller).toEqualTypeOf<PipelineController<Order>>()
expectTypeOf(register.executeWithController(controller)).toEqualTypeOf<Promise<PipelineResult>>()

register.onHandlerError((error, context) => {
  expectTypeOf(error).toBeUnknown()
  if (context.name === 'pay') expectTypeOf(context.payload).toEqualTypeOf<Order>()
})
register.attach(new ObservableStore({ leaves: { text: valueLeaf('') } }))

// With no map, any name goes, and payloads are unknown.
new ActionRegister().register('anything', (payload) => expectTypeOf(payload).toBeUnknown())

// @ts-expect-error -- misspelt, though the map extends ActionPayloadMap
register.register('pya', () => {})
// @ts-expect-error -- misspelt
void register.actions.pya()
// @ts-expect-error -- no payload
void register.dispatch('pay')
// @ts-expect-error -- another payload
void register.actions.pay({ total: '1' })
// @ts-expect-error -- options in the place of the payload
void register.actions.leave({ timeout: 1 })
// @ts-expect-error -- no such mode
void register.dispatch('leave', undefined, { executionMode: 'fast' })
// @ts-expect-error -- a prepared run is merged with no other
register.createPipelineController('leave', undefined, { debounce: 1 })
// @ts-expect-error -- an async condition
register.register('leave', () => {}, { condition: async () => true })
