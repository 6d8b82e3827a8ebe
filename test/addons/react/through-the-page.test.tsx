import { act } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import * as immutable from 'immutable'
import { ActionFactory, ActionReducer, ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createStoreContext } from 'leafdux/react'
import { containerWith, hydrate, renderOnServer } from './hydrate.js'
import { withPage } from '../../support/page.js'

/** The application as one process loads it, with classes of its own. */
function load() {
  class Comment extends immutable.Record({ text: '', at: new Date(0) }) {
    get day() {
      return this.at.toISOString().slice(0, 10)
    }
  }
  class Thread extends immutable.Record({ comments: immutable.List<Comment>() }) {}

  class Threads extends ActionFactory.of(Thread) {
    @ActionReducer()
    post(text: string, at: Date) {
      return (thread: Thread) => thread.set('comments', thread.comments.push(new Comment({ text, at })))
    }
  }

  const createStore = (state?: { thread: Thread }) => new ObservableStore({ leaves: { thread: Threads }, state })
  const { Provider, useValue, useActions } = createStoreContext(createStore)

  function Comments() {
    const { thread } = useActions()
    const comments = useValue(['thread', 'comments']).toArray()
    return (
      <ul onClick={() => thread.post('reply', new Date('2031-05-07'))}>
        {comments.map(({ day, text }) => (
          <li key={day}>{`${day} ${text}`}</li>
        ))}
      </ul>
    )
  }

  const codec = createCodec({ classes: { Comment, Thread }, immutable })
  return { createStore, Provider, Comments, codec, Comment, Thread }
}

describe('state that goes through the page', () => {
  withPage()

  it('hydrates with its Records, its Dates and the text </script>', async () => {
    const text = 'End it with </script>, never with <!-- <script> or </SCRIPT >.'
    const server = load()
    const store = server.createStore()
    store.actions.thread.post(text, new Date('2031-05-06'))
    const html = await renderOnServer(
      <server.Provider store={store}>
        <server.Comments />
      </server.Provider>,
    )
    const json = server.codec.stringify(store.getState())
    const page = containerWith(`<div>${html}</div><script type="application/json">${json}</script><footer></footer>`)
    expect([...page.children].map(({ localName }) => localName)).to.deep.equal(['div', 'script', 'footer'])

    const { codec, Provider, Comments, Comment, Thread } = load()
    const state = codec.parse(page.querySelector('script')!.text) as { thread: InstanceType<typeof Thread> }
    expect(state.thread).to.be.instanceOf(Thread)
    expect(state.thread.comments.first()).to.be.instanceOf(Comment)
    await hydrate(
      page.querySelector('div')!,
      <Provider state={state}>
        <Comments />
      </Provider>,
    )

    act(() => page.querySelector('ul')!.click())
    const shown = [...page.querySelectorAll('li')].map((item) => item.textContent)
    expect(shown).to.deep.equal([`2031-05-06 ${text}`, '2031-05-07 reply'])
  })
})
