import { readFile } from 'node:fs/promises'

export interface Book {
  title: string
  copies: number
}

const isBook = (value: unknown): value is Book => {
  const { title, copies } = Object(value) as Partial<Book>
  return typeof title === 'string' && Number.isInteger(copies) && copies! >= 0
}

/** Reads a JSON list of books. Its errors name the file and say what is wrong with it. */
export async function readBooks(path: string, signal: AbortSignal): Promise<Book[]> {
  const bytes = await readFile(path, { signal }).catch((error: NodeJS.ErrnoException) => {
    if (signal.aborted) throw error
    throw new Error(`Cannot read ${path}: ${error.code === 'ENOENT' ? 'there is no such file' : error.message}`)
  })
  let books: unknown
  try {
    // Windows tools write UTF-16, or UTF-8 with a byte-order mark, which a TextDecoder drops.
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
    books = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes))
  } catch (error) {
    throw new Error(`${path} is not valid JSON: ${(error as Error).message}`)
  }
  if (!Array.isArray(books)) throw new Error(`${path} must hold a list of books`)
  const wrong = books.findIndex((book) => !isBook(book))
  if (wrong >= 0) throw new Error(`Book ${wrong + 1} in ${path} needs a "title" and a whole number of "copies"`)
  return books as Book[]
}
