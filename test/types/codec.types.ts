import { expectTypeOf } from 'expect-type'
import * as Immutable from 'immutable'
import { type Codec, createCodec } from 'leafdux/codec'

class Todo {
  constructor(readonly title: string) {}
}
class Money {
  readonly #cents: number
  private constructor(cents: number) {
    this.#cents = cents
  }
  static of(cents: number) {
    return new Money(cents)
  }
  get cents() {
    return this.#cents
  }
}
const UserRecord = Immutable.Record({ name: '' })
class Admin extends UserRecord {}

expectTypeOf(createCodec()).toEqualTypeOf<Codec>()
expectTypeOf(createCodec().parse('')).toBeUnknown()
expectTypeOf(JSON).toExtend<Codec>()

createCodec({ immutable: Immutable, classes: { Todo, UserRecord, Admin } })

// `encode` is typed from `class`, also one with a private constructor.
createCodec({
  classes: {
    Admin,
    Money: { class: Money, encode: (money) => money.cents, decode: (cents: number) => Money.of(cents) },
    Todo: {
      class: Todo,
      encode: (todo) => expectTypeOf(todo).toEqualTypeOf<Todo>(),
      decode: (title: string) => new Todo(title),
    },
  },
})

// @ts-expect-error decode must return an instance
createCodec({ classes: { Todo: { class: Todo, encode: (todo) => todo.title, decode: (title: string) => title } } })
// @ts-expect-error encode needs its decode
createCodec({ classes: { Todo: { class: Todo, encode: () => 1 } } })
// @ts-expect-error an instance is not a class
createCodec({ classes: { Todo: new Todo('') } })
// @ts-expect-error this is not the module
createCodec({ immutable: Immutable.Map })
