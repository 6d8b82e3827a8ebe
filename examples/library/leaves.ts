import { List, Record } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed } from 'leafdux'
import { type Book, readBooks } from './books.js'

/** The books on the shelf, as plain data that commands write to. */
export class Shelf extends ActionFactory.of<Book[]>([]) {
  @ActionThunk({ concurrency: 'latest' })
  async load(path: string): Promise<void> {
    const { signal, wait } = this.task
    this.stock(await wait(readBooks(path, signal)))
  }

  @ActionCommand()
  stock(books: Book[]): void {
    this.draft.push(...books)
  }

  @ActionCommand()
  take(title: string): void {
    const book = this.draft.find((other) => other.title === title && other.copies > 0)
    if (!book) throw new Error(`No copy of "${title}" is on the shelf`)
    book.copies--
  }

  @Computed()
  get available(): string[] {
    return this.state.filter((book) => book.copies > 0).map((book) => book.title)
  }
}

class Card extends Record({ limit: 2, loans: List<string>() }) {}

/** A reader's card, as an Immutable Record. */
export class Reader extends ActionFactory.of(Card) {
  /** Changes both leaves in one commit, or neither. */
  @ActionReducer()
  borrow(title: string): (card: Card) => Card {
    this.peer(Shelf).take(title)
    return (card) => {
      if (card.loans.size >= card.limit) throw new Error(`The card allows only ${card.limit} loans`)
      return card.set('loans', card.loans.push(title))
    }
  }
}
