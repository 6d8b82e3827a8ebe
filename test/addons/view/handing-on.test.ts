import { types as nodeTypes } from 'node:util'
import { expect } from 'chai'
import { List } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ObservableStore } from 'leafdux'
import { unwrap, wrap } from 'leafdux/view'
import { createBlog, post, types } from './blog.js'

const partsOf = (value) => (Symbol.iterator in value ? [...value] : Object.values(value))
const hasProxy = (value) => nodeTypes.isProxy(value) || (value instanceof Object && partsOf(value).some(hasProxy))

// `title` hides the data of that name, which a copy must hold all the same.
const asBlog: any = wrap(
  {
    ...types,
    Post: {
      replies: 'PostList',
      get title() {
        return `"${(unwrap(this) as any).title}"`
      },
    },
  },
  'Blog',
)

class Archive extends ActionFactory.of<any>({ kept: null }) {
  @ActionCommand() keep(value) {
    this.draft.kept = value
  }

  @ActionReducer() replace(kept) {
    return () => ({ kept })
  }
}

class Blog extends ActionFactory.of(createBlog()) {
  @ActionCommand() edit(work) {
    work(asBlog(this.draft), this.draft)
  }

  @ActionCommand() keep(value) {
    this.draft.meta.kept = value
  }

  @ActionReducer() replace(kept) {
    return (state) => ({ ...state, meta: { kept } })
  }
}

const routes: Record<string, (actions, value, draft) => unknown> = {
  "another leaf's command": ({ archive }, value) => archive.keep(value),
  "another leaf's reducer": ({ archive }, value) => archive.replace(value),
  'a command of its own leaf': ({ blog }, value) => blog.keep(value),
  'a reducer of its own leaf': ({ blog }, value) => blog.replace(value),
  'the draft, and from there by a snapshot to another leaf': ({ archive, blog }, value, draft) => {
    draft.meta.kept = value
    archive.replace(blog.state.meta.kept)
  },
}

const holders: Record<string, (value) => unknown> = {
  'in an array': (value) => value,
  'in an object': (value) => ({ list: [value] }),
  'in a Map': (value) => new Map([[1, value]]),
  'in a Set': (value) => new Set([value]),
  'in a List': (value) => List([value]),
}

describe('a view of a changed draft ends as its plain data', () => {
  for (const [route, hand] of Object.entries(routes)) {
    for (const [place, hold] of Object.entries(holders)) {
      it(`when it goes ${place} to ${route}`, () => {
        const store = new ObservableStore({ leaves: { blog: Blog, archive: Archive } })
        const [first, second, third] = store.getState().blog.posts
        store.actions.blog.edit(({ posts }, draft) => {
          posts[1].authorId = 1
          posts.push(post('new'))
          hand(store.actions, hold([posts, posts[1]]), draft)
        })
        expect(hasProxy(store.getState()), 'a view or draft is left in the state').to.equal(false)
        const { archive, blog } = store.getState()
        const posts = [first, { ...second, authorId: 1 }, third, post('new')]
        expect(blog.posts).to.deep.equal(posts)
        expect(partsOf(archive.kept ?? blog.meta.kept)).to.deep.equal(partsOf(hold([posts, posts[1]])))
      })
    }
  }
})
