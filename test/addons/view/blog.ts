import { INDEX, PARENT, ROOT } from 'leafdux/view'

export const types: any = {
  Blog: {
    posts: 'PostList',
    pinned: 'Post',
    users: 'UsersById',
    get latest() {
      return this.posts.at(-1)
    },
  },
  PostList: {
    [INDEX]: 'Post',
    titled(title) {
      return this.find((post) => post.title === title)
    },
  },
  Post: {
    replies: 'PostList',
    get author() {
      return this[ROOT].users[this.authorId]
    },
    set author(user) {
      this.authorId = user.id
    },
    get loud() {
      return this.title.toUpperCase()
    },
    remove() {
      this[PARENT].splice(this[PARENT].indexOf(this), 1)
    },
  },
  UsersById: { [INDEX]: 'User' },
  User: {
    get initial() {
      return this.name[0]
    },
  },
}

export const post = (title: string, authorId = 1) => ({ title, authorId, tags: ['t'], replies: [] })

export const createBlog = (): any => ({
  posts: [post('b'), { ...post('c', 2), replies: [post('re')] }, post('a')],
  pinned: null,
  users: { 1: { id: 1, name: 'Ada' }, 2: { id: 2, name: 'Grace' }, guest: { name: 'Guest' } },
  meta: {},
})
