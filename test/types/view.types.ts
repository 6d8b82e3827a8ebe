import { expectTypeOf } from 'expect-type'
import { ActionCommand, ActionFactory, type DeepReadonly } from 'leafdux'
import { INDEX, PARENT, ROOT, TYPE, unwrap, type View, type ViewTypes, wrap } from 'leafdux/view'

interface User {
  name: string
}
interface Post {
  title: string
  authorId: number
  replies: Post[]
}
interface Blog {
  posts: Post[]
  pinned?: Post | null
  users: Record<number, User>
  meta: { views: number }
}
type Shapes = { Blog: Blog; Posts: Post[]; Post: Post; Users: Record<number, User>; User: User }

const types = {
  Blog: { posts: 'Posts', pinned: 'Post', users: 'Users' },
  Posts: {
    [INDEX]: 'Post',
    count(title: string) {
      return this.filter((post) => post.title === title).length
    },
  },
  Post: {
    replies: 'Posts',
    get byline() {
      expectTypeOf(this[ROOT]).toEqualTypeOf<Blog>()
      expectTypeOf(this[PARENT]).toEqualTypeOf<Blog | Post[]>()
      expectTypeOf(this[TYPE]).toEqualTypeOf<'Post'>()
      // @ts-expect-error -- misspelt
      expectTypeOf(this.titel)
      return this[ROOT].users[this.authorId]!.name
    },
    get heading() {
      return this.title
    },
    set heading(text) {
      this.title = text
    },
  },
  Users: { [INDEX]: 'User' },
  User: {
    get initial() {
      return this.name.charAt(0)
    },
  },
} satisfies ViewTypes<Shapes, 'Blog'>

declare const state: Blog
const blog = wrap(types, 'Blog', state)
const post = blog.posts[0]!

// The result has the data, and the members of each type.
expectTypeOf(post.replies[0]!.replies[0]!.byline).toEqualTypeOf<string>()
expectTypeOf(blog.posts.count).toEqualTypeOf<(title: string) => number>()
expectTypeOf(blog.posts.map(({ heading }) => heading)).toEqualTypeOf<string[]>()
expectTypeOf(blog.users[1]!.initial).toEqualTypeOf<string>()
expectTypeOf(blog.pinned?.heading).toEqualTypeOf<string | undefined>()
expectTypeOf(blog.meta).toEqualTypeOf<{ views: number }>()
expectTypeOf(post[TYPE]).toEqualTypeOf<'Post'>()
expectTypeOf(post).toEqualTypeOf<View<typeof types, 'Post', Post>>()
expectTypeOf(post).toExtend<Post>()

// Currying changes nothing, and a missing value stays missing.
expectTypeOf(wrap(types)('Blog')(state)).toEqualTypeOf(blog)
expectTypeOf(wrap(types)('Blog', state)).toEqualTypeOf(blog)
expectTypeOf(wrap(types, 'Blog')(state)).toEqualTypeOf(blog)
expectTypeOf(wrap(types, 'Post', state.pinned)).toEqualTypeOf<typeof post | null | undefined>()

expectTypeOf(unwrap(blog)).toEqualTypeOf<Blog>()
expectTypeOf(unwrap({ found: blog.posts.filter(Boolean), when: new Date() })).toEqualTypeOf<{
  found: Post[]
  when: Date
}>()

post.heading = 'New'
blog.pinned = post
blog.posts.push({ title: '', authorId: 1, replies: [] }, post)
blog.posts.includes(state.posts[0]!)
// @ts-expect-error -- a getter alone
post.byline = 'Ada'
// @ts-expect-error -- a member of another type
expectTypeOf(blog.heading)
// @ts-expect-error -- not a post
blog.posts.push({ name: 'Ada' })
// @ts-expect-error -- no such type
wrap(types, 'Blgo', state)
// @ts-expect-error -- a primitive has no view
wrap(types, 'Blog', 1)

// Read-only state gives a read-only view.
const frozen = wrap(types, 'Blog', state as DeepReadonly<Blog>)
expectTypeOf(frozen.posts[0]!.heading).toEqualTypeOf<string>()
// @ts-expect-error -- read-only
frozen.posts[0]!.title = ''
// @ts-expect-error -- read-only
frozen.posts.push(state.posts[0]!)

// @ts-expect-error -- a property of a type that is not defined
wrap({ Post: { replies: 'Postz' } } satisfies ViewTypes<{ Post: Post }>)
// @ts-expect-error -- items of a type that is not defined
wrap({ Posts: { [INDEX]: 'Pots' } } satisfies ViewTypes<{ Posts: Post[] }>)

// Definitions that are written in the call need no annotation, and a method can declare its own `this`.
const inline = wrap(
  {
    Posts: { [INDEX]: 'Post' },
    Post: {
      size(this: Post) {
        return this.title.length
      },
    },
  },
  'Posts',
  state.posts,
)
expectTypeOf(inline[0]!.size()).toEqualTypeOf<number>()

export class Blogs extends ActionFactory.of(state) {
  @ActionCommand() rename(title: string) {
    wrap(types, 'Blog', this.draft).posts[0]!.heading = title
  }
}
