import { JSDOM } from 'jsdom'
import { type Component, createHydrationRenderer } from 'vue'

/**
 * Mounts a component in a page of its own, or with `html` hydrates it. Vue's DOM renderer keeps the `document` that was
 * global when it loaded, and these tests share a process with others that need there to be none.
 */
export function mount(component: Component, html?: string) {
  const { document } = new JSDOM(`<main>${html ?? ''}</main>`).window
  const renderer = createHydrationRenderer({
    createElement: (tag) => document.createElement(tag),
    createText: (text) => document.createTextNode(text),
    createComment: (text) => document.createComment(text),
    setText: (node, text) => void (node.nodeValue = text),
    setElementText: (element, text) => void (element.textContent = text),
    insert: (node, parent, anchor) => void parent.insertBefore(node, anchor ?? null),
    remove: (node) => void node.parentNode?.removeChild(node),
    parentNode: (node) => node.parentElement,
    nextSibling: (node) => node.nextSibling,
    patchProp: (element, name, _, value) => element.setAttribute(name, value),
  })
  const container = document.querySelector('main')!
  const complaints: unknown[] = []
  const app = renderer.createApp(component)
  app.config.warnHandler = app.config.errorHandler = (complaint) => void complaints.push(complaint)
  app.mount(container, html !== undefined)
  return { app, complaints, text: () => container.textContent }
}
