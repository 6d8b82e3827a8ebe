// Keeps the keyboard's place on the board while cards come and go.

/** Focuses a task's card, once React has rendered what the present event changed. */
export function focusCard(id: string | undefined) {
  queueMicrotask(() => focus(document.getElementById(`task-${id}`)))
}

/** Focuses the card at a position in a lane, or the nearest one, or the lane's field if it has no cards. */
export function focusPosition(lane: string | undefined, position: number) {
  queueMicrotask(() => {
    const column = document.querySelector(`[data-lane="${lane}"]`)
    const cards = column?.querySelectorAll('li') ?? []
    focus(cards[Math.max(0, Math.min(position, cards.length - 1))] ?? column)
  })
}

/** Runs an action that may take the focused card off the board. The focus then goes to the card in its place. */
export function keepingPlace(action: () => void) {
  const card = document.activeElement?.closest('.card')
  const lane = card?.closest<HTMLElement>('[data-lane]')?.dataset.lane
  const position = card ? positionOf(card) : 0
  action()
  queueMicrotask(() => card && document.activeElement === document.body && focusPosition(lane, position))
}

export function selectTitle(id: string) {
  queueMicrotask(() => {
    const field = document.getElementById(`task-${id}`)?.querySelector<HTMLInputElement>('[type=text]')
    field?.focus()
    field?.select()
  })
}

/** Where the focus was in a card that has just been taken off the page. */
let carried: { card: string; selection: [number | null, number | null] | undefined } | undefined

/** An effect for a card. One that changes its lane is a new element, and gets the focus and the cursor that the old one had. */
export function carryFocus(card: HTMLElement | null) {
  if (card && carried?.card === card.id) {
    const field = card.querySelector<HTMLInputElement>('[type=text]')
    ;(field ?? card.querySelector('input'))?.focus()
    if (carried.selection) field?.setSelectionRange(...carried.selection)
  }
  return () => {
    const field = document.activeElement as HTMLInputElement
    if (!card?.contains(field)) return
    carried = {
      card: card.id,
      selection: field.type === 'text' ? [field.selectionStart, field.selectionEnd] : undefined,
    }
    queueMicrotask(() => (carried = undefined))
  }
}

export const positionOf = (card: Element) => [...card.parentElement!.children].indexOf(card)

const focus = (element: Element | null) => element?.querySelector('input')?.focus()
