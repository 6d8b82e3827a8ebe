import { types as nodeTypes } from 'node:util'
import { expect } from 'chai'
import { freeze, produce } from 'immer'
import { ActionCommand, ActionFactory, ObservableStore, valueLeaf } from 'leafdux'
import { PARENT, unwrap, wrap as typedWrap } from 'leafdux/view'
import { expectMistake } from '../../support/errors.js'
import { createBlog, post, types } from './blog.js'

const asBlog: any = typedWrap(types, 'Blog')

const hasProxy = (value) => nodeTypes.isProxy(value) || (value instanceof Object && Object.values(value).some(hasProxy))
const titles = ({ posts }) => posts.map(({ title }) => title).join('')

const editors = {
  'this.draft'(state, edit) {
    class Blog extends ActionFactory.of(state) {
      @ActionCommand() edit() {
        edit(asBlog(this.draft))
      }
    }
    const store = new ObservableStore({ leaves: { blog: Blog } })
    store.actions.blog.edit()
    return store.getState().blog
  },
  "Immer's draft": (state, edit) => produce(freeze(state, true), (draft) => void edit(asBlog(draft))),
  'mutable data': (state, edit) => (edit(asBlog(state)), state),
}

for (const [kind, editor] of Object.entries(editors)) {
  describe(`a view of ${kind}`, () => {
    const isDraft = kind !== 'mutable data'
    let before
    const edit = (work): any => {
      const after = editor((before = createBlog()), work)
      expect(hasProxy(after), 'a view or draft is left in the state').to.equal(false)
      if (isDraft) expect(before).to.deep.equal(createBlog())
      return after
    }

    it('writes through properties, setters and methods, and reads what it wrote', () => {
      const after = edit((blog) => {
        blog.posts[1].replies[0].title = 'reply'
        blog.latest.author = blog.users[2]
        blog.posts[0].remove()
        delete blog.meta
        expect([blog.posts[0].replies[0].loud, blog.latest.author.initial]).to.deep.equal(['REPLY', 'G'])
      })
      expect(after.posts).to.deep.equal([{ ...post('c', 2), replies: [post('reply')] }, post('a', 2)])
      expect(after).to.not.have.property('meta')
      expect(after.users).to.equal(before.users)
    })

    it('changes nothing by reading', () => {
      const after = edit((blog) =>
        expect(JSON.stringify([blog, { ...blog }, [...blog.posts]])).to.equal(
          JSON.stringify([before, before, before.posts]),
        ),
      )
      expect(after).to.equal(before)
    })

    it('unwraps what is assigned, at any depth', () => {
      const after = edit((blog) => {
        blog.pinned = blog.posts[0]
        blog.meta = { best: [{ post: blog.posts[1] }] }
        blog.posts = blog.posts.filter(({ loud }) => loud !== 'C')
        blog.posts.push({ ...blog.posts[1], title: 'd' })
        expect(unwrap(blog).pinned).to.equal(unwrap(blog.posts[0]))
        expect(blog.pinned[PARENT]).to.equal(blog)
      })
      expect([titles(after), after.meta.best[0].post.title]).to.deep.equal(['bad', 'c'])
      expect(after.pinned).to.equal(after.posts[0])
    })

    const mutations = {
      sort: (posts) => posts.sort((a, b) => a.title.localeCompare(b.title)),
      reverse: (posts) => posts.reverse(),
      splice: (posts) => posts.splice(0, 2, post('x'), posts[0]),
      'pop and unshift': (posts) => posts.unshift(posts.pop()),
      'shift and push': (posts) => posts.push(posts.shift(), post('x')),
      fill: (posts) => posts.fill(posts[0], 1),
      length: (posts) => (posts.length = 1),
    }
    for (const [name, mutate] of Object.entries(mutations)) {
      it(`takes ${name} as a plain array does`, () => {
        const { posts } = createBlog()
        const returned = JSON.stringify(mutate(posts))
        const after = edit((blog) => expect(JSON.stringify(mutate(blog.posts))).to.equal(returned))
        expect(after.posts).to.deep.equal(posts)
      })
    }

    it('keeps the view of an item that is written to or moved, and not of one that is replaced', () => {
      const after = edit(({ posts }) => {
        const first = posts[0]
        first.title = 'x'
        posts.reverse()
        expect(posts[2]).to.equal(first)
        first.title += 'y'
        posts[0] = post('new')
        expect(posts[0].loud).to.equal('NEW')
      })
      expect(titles(after)).to.equal('newcxy')
    })

    it('refuses to store anything under a member that has no setter', () => {
      edit((blog) => {
        expectMistake(() => (blog.latest = null), 'read-only-member', 'Blog.latest')
        expectMistake(() => (blog.posts.titled = null), 'read-only-member', 'PostList.titled')
        expectMistake(() => (blog[PARENT] = null), 'read-only-member', 'PARENT')
        expectMistake(() => delete blog.latest, 'read-only-member', 'Blog.latest')
      })
    })

    if (isDraft) {
      it('takes a draft without reading it, as one with a cycle has no end', () => {
        const node: any = { name: 'a' }
        node.next = { next: node }
        const after = editor({ ...createBlog(), meta: { node } }, (blog) => {
          blog.chosen = blog.meta.node
          blog.chosen.name = 'b'
        })
        expect(after.chosen).to.equal(after.meta.node).and.include({ name: 'b' })
      })

      it('does not copy a draft that holds a view, which would part it from later writes', () => {
        const after = edit((blog) => {
          blog.meta.best = blog.posts[0]
          blog.other = blog.meta
          blog.meta.seen = true
        })
        expect(after.other).to.deep.equal({ best: post('b'), seen: true })
      })

      it('is not left in the state by a write to an untyped part', () => {
        expect(edit((blog) => (blog.meta.best = blog.posts[0])).meta.best).to.deep.equal(post('b'))
      })
    }
  })
}

describe('a view', () => {
  it('lets a setter guard the data of its own name', () => {
    const user = { name: 'Ada' }
    const view = typedWrap(
      {
        User: {
          set name(name: string) {
            ;(unwrap(this) as any).name = name.trim()
          },
        },
      },
      'User',
      user,
    )
    view.name = ' Grace '
    expect([view.name, user.name]).to.deep.equal(['Grace', 'Grace'])
  })

  it('unwraps a value that is given to Object.defineProperty', () => {
    const state = createBlog()
    Object.defineProperty(asBlog(state), 'pinned', { value: asBlog(state).posts[0] })
    expect(state.pinned).to.equal(state.posts[0])
  })

  it('is refused as state by a store that freezes', () => {
    const store = new ObservableStore({ leaves: { copy: valueLeaf<unknown>(null) }, freeze: true })
    expectMistake(() => store.actions.copy.set(asBlog(createBlog())), 'frozen-view', 'Blog')
    expect(store.getState().copy).to.equal(null)
  })
})
