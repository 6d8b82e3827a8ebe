import { runInNewContext } from 'node:vm'
import { expect } from 'chai'
import * as Immutable from 'immutable'
import { JSDOM } from 'jsdom'
import { ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { collectConsole, development, expectMistake, explained } from '../../support/errors.js'
import { fakeTime } from '../../support/time.js'
import { Admin, codec, everyKind, expectSame, Money, Todo, UserRecord } from './every-kind.js'

const roundTrip = (value: unknown, using = codec): any => using.parse(using.stringify(value))

describe('codec', () => {
  for (const [kind, value] of Object.entries(everyKind())) {
    it(`brings back ${kind}`, () => expectSame(roundTrip(value), value))
  }

  it('refuses a List whose holes would fill the memory, and takes one with a few', () => {
    const { stringify, parse } = createCodec({ immutable: Immutable })
    expectMistake(() => stringify({ rows: Immutable.List().set(50_000_000, 'x') }), 'cannot-encode', 'value.rows')
    expect((parse(stringify(Immutable.List().set(1000, 'x'))) as Immutable.List<string>).get(1000)).to.equal('x')
  })

  it('takes a primitive as the whole value', () => {
    for (const value of everyKind().primitives) expectSame(roundTrip(value), value)
  })

  it("takes a store's frozen state", () => {
    const store = new ObservableStore({ leaves: { all: valueLeaf(everyKind()) }, freeze: true })
    expectSame(roundTrip(store.getState().all), everyKind())
  })

  it('takes built-ins from another realm, and the dates of faked time', () => {
    const foreign = runInNewContext('({ list: [new Map([[1, new Date(5)]])] })')
    expectSame(roundTrip(foreign), { list: [new Map([[1, new Date(5)]])] })
    const clock = fakeTime()
    const faked = new Date(5)
    clock.uninstall()
    expectSame(roundTrip(faked), new Date(5))
  })

  it('writes text that comes through a script element whole', () => {
    const text = '</script><script>alert(1)</script><!--<script>'
    const value = { [text]: [text, new RegExp(text), new Todo({ [text]: 1 }), Immutable.Map([[text, 1]])] }
    const { document } = new JSDOM(`<script type="application/json">${codec.stringify(value)}</script><p>`).window
    expect(document.querySelectorAll('script, p')).to.have.length(2)
    expectSame(codec.parse(document.scripts[0]!.text), value)
  })

  describe('classes', () => {
    it('are stored by their key, so that a class can be renamed, and a key by giving it both', () => {
      class Task {}
      const renamed = createCodec({ classes: { Task, Todo: Task } })
      expect(renamed.parse(codec.stringify(new Todo()))).to.be.instanceOf(Task)
      expect(renamed.stringify(new Task())).to.include('Task').and.not.include('Todo')
    })

    it('may have the name of a built-in', () => {
      const value = [new Todo(), new Map(), new Date(0)]
      expectSame(roundTrip(value, createCodec({ classes: { Map: Todo, Date: Admin } })), value)
    })

    it('are rebuilt without their constructors or setters', () => {
      class Strict extends UserRecord {
        override name!: string
        constructor(required: string) {
          super({ name: required.trim() })
        }
      }
      class Guarded {
        set size(_: number) {
          throw new Error('a setter ran')
        }
      }
      const guarded = Object.defineProperty(new Guarded(), 'size', { value: 1, enumerable: true })
      const [record, instance] = roundTrip([new Strict('Ada'), guarded], createCodec({ classes: { Strict, Guarded } }))
      expect([record instanceof Strict, record.name, instance.size]).to.deep.equal([true, 'Ada', 1])
    })

    it('give decode the fields that were stored before it existed', () => {
      const decode = ({ title }) => new Todo({ name: title })
      const later = createCodec({ classes: { Todo: { class: Todo, encode: () => null, decode } } })
      expectSame(later.parse(codec.stringify(new Todo({ title: 'a' }))), new Todo({ name: 'a' }))
    })

    it('can lose an encode that returned fields, but not one that returned anything else', () => {
      const custom = (encode) => createCodec({ classes: { Todo: { class: Todo, encode, decode: () => new Todo() } } })
      expectSame(codec.parse(custom(() => ({ a: 1 })).stringify(new Todo())), new Todo({ a: 1 }))
      expectMistake(() => codec.parse(custom(() => 1).stringify(new Todo())), 'cannot-decode', 'needs a decode()')
    })

    it("give a Record's new fields their defaults, and warn once of one that is gone", async () => {
      const later = createCodec({ classes: { UserRecord: Immutable.Record({ name: '', length: 0 }) } })
      const text = codec.stringify([UserRecord({ name: 'Ada' }), UserRecord({ name: 'Bo' })])
      const warnings = await collectConsole('warn', () => {
        expect((later.parse(text) as any)[0].toObject()).to.deep.equal({ name: 'Ada', length: 0 })
      })
      expect(warnings.map(([line]) => line.includes('UserRecord.tags'))).to.deep.equal(development ? [true] : [])
    })

    it('are checked when the codec is made', () => {
      const wrong = [undefined, () => {}, { class: Money }, class extends Map {}, class extends Date {}, TypeError]
      for (const entry of wrong) {
        expectMistake(() => createCodec({ classes: { Entry: entry as any } }), 'bad-option', 'classes.Entry')
      }
      for (const options of [
        { classes: { '</script>': Todo } },
        { classes: [Todo] },
        { immutable: {} },
        { class: {} },
      ]) {
        expectMistake(() => createCodec(options as any), 'bad-option')
      }
    })
  })

  describe('refuses, with the path and the remedy,', () => {
    const loop: unknown[] = []
    loop.push(Immutable.List([loop]))
    const cases: Record<string, [value: unknown, remedy: string]> = {
      'a function': [() => {}, 'Keep it out'],
      'a symbol': [Symbol(), 'Keep it out'],
      'a symbol key': [{ [Symbol('id')]: 1 }, 'Use a string'],
      'a __proto__ key': [JSON.parse('{"__proto__":1}'), 'Use a Map'],
      'an unknown class': [new (class Stranger {})(), 'Stranger, whose class is not known. Name it in'],
      'a subclass of a named class': [new (class extends Todo {})(), 'Name it in'],
      'an unknown Record': [Immutable.Record({})(), 'Name its factory'],
      'a Seq': [Immutable.Range(0, Infinity), 'Make it a List'],
      'a subclass of Map': [new (class Index extends Map {})(), 'encode, decode'],
      'a subclass of Array': [new (class Row extends Array {})(), 'encode, decode'],
      'a subclass of Date': [new (class Day extends Date {})(), 'encode, decode'],
      'a Buffer': [Buffer.from('a'), 'encode, decode'],
      'an Error': [new Error(), 'encode, decode'],
      'a promise': [Promise.resolve(), 'Promise'],
      'a boxed primitive': [Object(1), 'Number'],
      'a property of an array': [Object.assign([1], { total: 1 }), '"total"'],
      'a property of a Map': [Object.assign(new Map(), { total: 1 }), '"total"'],
      'a cycle through an Immutable value': [loop, 'Refer by id'],
    }
    for (const [name, [value, remedy]] of Object.entries(cases)) {
      it(name, () => {
        const whole = { 'all users': new Map([['ada', UserRecord({ tags: Immutable.List([0, value]) })]]) }
        const error = expectMistake(() => codec.stringify(whole), 'cannot-encode', 'value["all users"].ada.tags[1]')
        if (development) expect(error.message).to.include(remedy)
      })
    }

    it('an Immutable collection, without the module', () => {
      expectMistake(
        () => createCodec().stringify([Immutable.Map()]),
        'cannot-encode',
        explained('createCodec({ immutable })'),
      )
    })

    it('an encode that throws or returns its own argument', () => {
      for (const encode of [() => expect.fail(), (todo) => todo]) {
        const custom = createCodec({ classes: { Todo: { class: Todo, encode, decode: () => new Todo() } } })
        expectMistake(() => custom.stringify({ todo: new Todo() }), 'cannot-encode', 'value.todo')
      }
    })
  })

  describe('nesting', () => {
    const wrappers: Record<string, (inner: unknown) => unknown> = {
      arrays: (inner) => [inner],
      'sparse arrays': (inner) => Object.assign([], { 100: inner }),
      objects: (inner) => ({ inner }),
      'bare objects': (inner) => Object.assign(Object.create(null), { inner }),
      'map keys': (inner) => new Map([[inner, 1]]),
      sets: (inner) => new Set([inner]),
      instances: (inner) => new Todo({ inner }),
      'custom classes': (inner) => new Money(inner as number),
      Records: (name) => UserRecord({ name }),
      Lists: (inner) => Immutable.List([inner]),
    }
    for (const [name, wrap] of Object.entries(wrappers)) {
      it(`of ${name} goes 256 deep and no further`, () => {
        const nested = (depth: number) => Array.from({ length: depth }).reduce(wrap, new Date(0))
        const text = codec.stringify(nested(256))
        expect(codec.stringify(codec.parse(text))).to.equal(text)
        for (const depth of [257, 5000])
          expectMistake(() => codec.stringify(nested(depth)), 'too-deep', explained('256'))
      })
    }

    it('is refused in text too', () => {
      const chain = (depth: number, link: (next: number) => unknown) =>
        JSON.stringify([...Array.from({ length: depth }, (_, index) => link(index + 1)), 0])
      const links = [(n) => [n], (n) => ({ n }), (n) => ['Set', n], (n) => ['null', 'a', n], (n) => [-7, 9, 0, n]]
      for (const link of links) {
        codec.parse(chain(256, link))
        for (const depth of [257, 20_000])
          expectMistake(() => codec.parse(chain(depth, link)), 'too-deep', explained('256'))
      }
      expectMistake(() => codec.parse(chain(20_000, (n) => ['class:Money', n])), 'cannot-decode')
      expectMistake(() => codec.parse('['.repeat(20_000) + ']'.repeat(20_000)), 'cannot-decode')
    })
  })

  describe('parse', () => {
    it('takes text that an editor saved again', () => {
      const text = JSON.stringify(JSON.parse(codec.stringify(everyKind())), null, 2).replaceAll('\n', '\r\n')
      expectSame(codec.parse(`\uFEFF${text}\r\n`), everyKind())
    })

    it('names a class that it was not given', () => {
      expectMistake(() => createCodec().parse(codec.stringify(new Todo())), 'unknown-class', 'Todo')
      expectMistake(
        () => createCodec().parse(codec.stringify(Immutable.Set())),
        'unknown-class',
        explained('{ immutable }'),
      )
    })

    it('refuses what it cannot have written', () => {
      const texts = [
        '',
        '{"a":1}',
        '[]',
        '5',
        '[[9]]',
        '[[0.5]]',
        '[["constructor",0]]',
        '[["Immutable.List",1],[-7,4000000000]]',
        '[["Immutable.Map",1],[2],1]',
        '[[1,2],["class:Todo",2],{}]',
      ]
      for (const text of texts) expectMistake(() => codec.parse(text), 'cannot-decode')
      expectMistake(() => codec.parse(null as any), 'bad-argument', explained('null'))
    })

    it('pollutes no prototype', () => {
      const texts = ['[{"__proto__":1},{"polluted":2},1]', '[["null","__proto__",1],{"polluted":2},1]']
      for (const tag of ['class:Todo', 'class:UserRecord'])
        texts.push(`[["${tag}",1],{"__proto__":2},{"polluted":3},1]`)
      for (const text of texts) expectMistake(() => codec.parse(text), 'cannot-decode', '__proto__')
      const value = new Todo({ constructor: { prototype: { polluted: 1 } } })
      expectSame(roundTrip(value), value)
      expect([(new Todo() as any).polluted, ({} as any).polluted]).to.deep.equal([undefined, undefined])
    })
  })
})
