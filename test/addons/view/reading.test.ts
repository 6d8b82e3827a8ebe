import { inspect } from 'node:util'
import { expect } from 'chai'
import { freeze } from 'immer'
import { List } from 'immutable'
import { INDEX, PARENT, ROOT, TYPE, unwrap, wrap as typedWrap } from 'leafdux/view'
import { expectMistake } from '../../support/errors.js'
import { collectGarbage } from '../../support/memory.js'
import { createBlog, post, types } from './blog.js'

const wrap: any = typedWrap

describe('a view of frozen state', () => {
  const state = freeze(createBlog(), true)
  const blog = wrap(types, 'Blog', state)

  it('has the getters and methods of its types, at any depth', () => {
    expect([blog.latest.loud, blog.posts.titled('c').author.initial, blog.posts[1].replies[0].loud]).to.deep.equal([
      'A',
      'G',
      'RE',
    ])
  })

  it('knows its root, parent and type', () => {
    const reply = blog.posts[1].replies[0]
    expect(reply[ROOT]).to.equal(blog)
    expect(reply[PARENT][PARENT]).to.equal(blog.posts[1])
    expect([reply[TYPE], reply[PARENT][TYPE], blog[PARENT], blog[ROOT] === blog]).to.deep.equal([
      'Post',
      'PostList',
      undefined,
      true,
    ])
  })

  it('is the same view at every read, however wrap was curried', () => {
    expect(blog.posts[0]).to.equal(blog.posts[0])
    const again = [
      wrap(types)('Blog')(state),
      wrap(types, 'Blog')(state),
      wrap(types)('Blog', state),
      wrap(types, 'Blog', blog),
    ]
    for (const view of again) expect(view).to.equal(blog)
  })

  it('gives a value that is in two places a parent and type for each', () => {
    const shared = post('x')
    const view = wrap(types, 'Blog', { pinned: shared, posts: [shared], users: shared })
    expect([view.pinned[PARENT][TYPE], view.posts[0][PARENT][TYPE], view.users[TYPE]]).to.deep.equal([
      'Blog',
      'PostList',
      'UsersById',
    ])
  })

  it('leaves as they are untyped properties, keys that are no integers, and missing values', () => {
    expect(blog.meta).to.equal(state.meta)
    expect(blog.users.guest).to.equal(state.users.guest)
    expect([blog.pinned, blog.posts[9], wrap(types, 'Post', undefined), wrap(types)('Post', null)]).to.deep.equal([
      null,
      undefined,
      undefined,
      null,
    ])
  })

  it('prefers a named key to INDEX, which covers negative integers too', () => {
    const view = wrap({ Row: { [INDEX]: 'Cell', 0: 'Head' }, Cell: {}, Head: {} }, 'Row', {
      0: {},
      '-1': {},
      '01': {},
      1.5: {},
    })
    expect([0, -1, '01', 1.5].map((key) => view[key][TYPE])).to.deep.equal(['Head', 'Cell', undefined, undefined])
  })

  const reads = {
    'JSON.stringify': (value) => value,
    spreading: (value) => [{ ...value }, [...value.posts], { ...value.posts }],
    'Object.entries': (value) => [Object.entries(value.posts[0]), Object.getOwnPropertyNames(value.posts)],
    'for…in': (value) => {
      const keys: string[] = []
      for (const key in value.posts[0]) keys.push(key)
      return keys
    },
    'type tests': ({ posts, users }) => [
      Array.isArray(posts),
      posts instanceof Array,
      Array.isArray(users),
      Object.prototype.toString.call(posts),
    ],
    'own-key tests': ({ posts }) => [Object.hasOwn(posts[0], 'loud'), Object.hasOwn(posts, 2), 2 in posts, 3 in posts],
    'array methods': ({ posts }) => [
      posts.map(({ title }, index) => title + index),
      posts.filter(({ authorId }) => authorId === 1),
      posts.flatMap(({ replies }) => replies),
      [0].concat(posts),
      posts.slice(1),
      posts.toReversed(),
      [...posts.entries()],
    ],
    'array searches': ({ posts }) =>
      [posts[1], state.posts[1], post('c')].map((item) => [
        posts.includes(item),
        posts.indexOf(item),
        posts.indexOf(item, 2),
        posts.lastIndexOf(item),
      ]),
    "Node's inspect": (value) => [inspect(value, { depth: 9 }), inspect(value.posts)],
  }
  for (const [name, read] of Object.entries(reads)) {
    it(`behaves as the plain value under ${name}`, () => {
      expect(JSON.stringify(read(blog))).to.equal(JSON.stringify(read(state)))
    })
  }

  it('gives views to array callbacks, iteration and spreading, and answers `in` for its members', () => {
    expect([blog.posts.map(({ loud }) => loud), [...blog.posts][0].loud, { ...blog }.posts[0].loud]).to.deep.equal([
      ['B', 'C', 'A'],
      'B',
      'B',
    ])
    expect(['latest', ROOT, 'loud'].map((key) => key in blog)).to.deep.equal([true, true, false])
  })

  it('refuses writes as that state does', () => {
    expect(() => (blog.posts[0].title = 'x')).to.throw(TypeError, 'read only')
    expect(() => delete blog.meta).to.throw(TypeError)
    expect(() => blog.posts.push(post('x'))).to.throw(TypeError)
    expect(state).to.deep.equal(createBlog())
  })

  it("keeps an instance's class and methods", () => {
    class Point {
      x = 2
      twice() {
        return this.x * 2
      }
    }
    const view = wrap(
      {
        Point: {
          get more() {
            return (this as any).twice() + 1
          },
        },
      },
      'Point',
      Object.freeze(new Point()),
    )
    expect([view instanceof Point, view.more]).to.deep.equal([true, 5])
  })

  it('does not keep its value alive', async () => {
    const held = new WeakRef(unwrap(wrap(types, 'Blog', createBlog()).posts[0][ROOT]) as object)
    await collectGarbage()
    expect(held.deref()).to.equal(undefined)
  })
})

describe('a mistake with views', () => {
  it('names a type that is not defined, at the first call and though no data reaches it', () => {
    expectMistake(() => wrap(types, 'Blgo'), 'unknown-type', '"Blgo"')
    expectMistake(() => wrap(types)('toString', {}), 'unknown-type', '"toString"')
    expect(expectMistake(() => wrap({ A: {}, B: { c: 'Cc' } }), 'unknown-type', '"Cc"').message).to.include('B.c')
    expectMistake(() => wrap({ A: { [INDEX]: 'Item' } }), 'unknown-type', 'A[INDEX]')
  })

  it('names a definition that makes no sense', () => {
    expectMistake(() => wrap(undefined), 'bad-argument')
    expectMistake(() => wrap({ A: class {} }), 'bad-type', 'A')
    for (const entry of [1, {}, undefined]) expectMistake(() => wrap({ A: { b: entry } }), 'bad-type', 'A.b')
  })

  it('names the type of a value that cannot have a view', () => {
    for (const value of [1, 'text', new Map(), new Date(), List(), () => {}]) {
      expectMistake(() => wrap(types, 'Post', value), 'not-viewable', 'Post')
    }
    expectMistake(() => wrap(types, 'Blog', { users: new Map() }).users, 'not-viewable', 'UsersById')
  })
})

describe('unwrap', () => {
  const state = createBlog()
  const blog = wrap(types, 'Blog', state)

  it('gives the very value behind a view, and anything without views as it is', () => {
    expect(unwrap(blog.posts[1].replies)).to.equal(state.posts[1].replies)
    for (const value of [state, 1, null, undefined, new Date(), List([1])]) expect(unwrap(value)).to.equal(value)
  })

  it('finds views at any depth, copying only what holds one', () => {
    class Box {
      item = blog.posts[0]
    }
    const [view, plain] = [blog.posts[0], state.posts[0]]
    const given = freeze({
      list: [[view]],
      map: new Map([[view, { view }]]),
      set: new Set([view]),
      box: new Box(),
      other: {},
    })
    const { list, map, set, box, other }: any = unwrap(given)
    for (const found of [list[0][0], map.get(plain).view, [...set][0], box.item]) expect(found).to.equal(plain)
    expect(box).to.be.instanceOf(Box)
    expect(other).to.equal(given.other)
    expect(given.list[0]![0]).to.equal(view)
  })

  it('keeps cycles, shared parts and a key named __proto__', () => {
    const shared = { blog }
    const given: any = { a: shared, b: shared, ['__proto__']: shared, ring: {} }
    given.ring.back = given
    const plain: any = unwrap(given)
    expect(plain.ring.back).to.equal(plain)
    expect(plain.a).to.equal(plain.b).and.to.equal(Object.getOwnPropertyDescriptor(plain, '__proto__')!.value)
    expect([plain.a.blog === state, plain.blog]).to.deep.equal([true, undefined])
  })

  it('takes a depth that would overflow the stack', () => {
    let nested = blog
    for (let depth = 0; depth < 20_000; depth++) nested = [nested]
    let plain: any = unwrap(nested)
    while (Array.isArray(plain)) plain = plain[0]
    expect(plain).to.equal(state)
  })
})
