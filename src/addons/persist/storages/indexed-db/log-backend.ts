import type { IDBPDatabase } from 'idb'
import { ABSENT, type Entry, formatEntry } from '../../format/entry.js'
import type { Form } from '../../format/packing.js'
import type { LeafRecord } from '../../format/record.js'
import { type Operation, wait } from '../../operations.js'
import { type Backend, type BackendOptions, within } from '../backend.js'
import { Channel } from '../channel.js'
import { Connection, VERSION } from './connection.js'
import { FoldTimer, fullnessOf } from './folding.js'
import { formatChange } from './log.js'
import { LoggedRecord } from './logged-record.js'
import { advance, type Position, START } from './position.js'
import { covers, restored } from './restoring.js'
import { isHead, Tables, type Write } from './tables.js'
import { UnfinishedWrites } from './unfinished-writes.js'

const NEWER: Position = { ...START, entry: { ...ABSENT, condition: 'newer' } }

const isNamed = (error: unknown, name: string): boolean => (error as Error | null)?.name === name

/** Lets go of the patches of each leaf that has been loaded. Tells whether that was all of them. */
const foldRecords = ({ leaves }: Entry): boolean =>
  [...leaves.values()].map((record) => !(record instanceof LoggedRecord) || record.fold()).every(Boolean)

/** An entry that is a snapshot and a numbered log of changes, in IndexedDB. */
export class LogBackend implements Backend {
  readonly #options: BackendOptions
  readonly #connection: Connection
  readonly #tables: Tables
  readonly #channel: Channel
  readonly #unfinished: UnfinishedWrites
  readonly #foldTimer = new FoldTimer(() => void this.#fold().catch(this.#options.onError))
  #position = START
  /** The position that the last write will lead to, if it lands. */
  #sent = START
  /** What the database held before it was lost, until that is stored again. */
  #lost: Entry | undefined
  /** What a read gives: the position's entry, with anything that was lost. */
  #entry = ABSENT
  /** Whether nothing has told of a change since the last read. */
  #isCurrent = false
  /** The position from which the last write was refused. */
  #refusedAt: Position | undefined
  /** Whether the next read starts from the snapshot again. */
  #rereads = false
  #isInUse = false
  #isClosed = false

  constructor(name: string, options: BackendOptions) {
    const onChange = (): void => {
      this.#isCurrent = false
      if (!this.#isClosed) options.onChange()
    }
    this.#options = options
    this.#connection = new Connection(name, () =>
      this.#isClosed && !this.#isInUse ? this.#connection.close() : onChange(),
    )
    this.#tables = new Tables(options.key)
    const place = JSON.stringify([name, options.key])
    this.#channel = new Channel(place, options.page, onChange)
    this.#unfinished = new UnfinishedWrites(place, options.page, onChange)
  }

  /** It needs no lock, since a write that comes second fails. */
  *exclusively<T>(operation: Operation<T>): Operation<T> {
    this.#isInUse = true
    try {
      return yield* operation
    } finally {
      this.#isInUse = false
      if (this.#isClosed) this.#connection.close()
    }
  }

  *read(isForWrite: boolean): Operation<Entry> {
    if (isForWrite && this.#isCurrent && this.#connection.database) return this.#entry
    this.#isCurrent = true
    try {
      this.#arrive(yield* wait(this.#fetch()))
    } catch (error) {
      this.#isCurrent = false
      throw error
    }
    return this.#entry
  }

  recordOf(form: Form, previous: unknown): LeafRecord {
    return LoggedRecord.of(form, previous, this.#options)
  }

  write(entry: Entry): Operation<boolean> {
    const over = this.#entry
    // Kept text that is dropped has to leave the disk too.
    const needsSnapshot = over.condition !== 'readable' || this.#lost || entry.kept.length < over.kept.length
    return this.#store(entry, (database) =>
      needsSnapshot ? this.#replace(database, entry) : this.#append(database, this.#position, entry),
    )
  }

  writeEarly(entry: Entry, over: Entry): void {
    const { database } = this.#connection
    if (!database || over !== this.#sent.entry || over.condition !== 'readable') return
    this.#isCurrent = false
    // If the page lives on, the loop reads what came of it, and reports a failure when it meets the same one.
    this.#append(database, this.#sent, entry, true).then(
      () => this.#channel.wakeOthers(false),
      () => {},
    )
  }

  *clear(remains: Entry): Operation<boolean> {
    if (this.#position === NEWER) throw new TypeError('A newer release of leafdux has upgraded the database')
    return yield* this.#store(remains, (database) => this.#replace(database, remains))
  }

  close(): void {
    this.#isClosed = true
    this.#foldTimer.stop()
    this.#channel.close()
    this.#unfinished.close()
    this.#connection.close()
  }

  async #fetch(isFirstTry = true): Promise<Position> {
    try {
      const database = await this.#connection.open()
      if (database.version > VERSION) return NEWER
      await this.#finishLeftWrites(database)
      const { head, number } = this.#position
      const found = await this.#tables.read(database, this.#rereads ? undefined : head?.id, number)
      this.#rereads = false
      return advance(this.#position, found, this.#options.codec)
    } catch (error) {
      // A browser can close a connection in the middle of a read, or without saying so.
      this.#connection.close()
      if (isFirstTry && !isNamed(error, 'TimeoutError')) return this.#fetch(false)
      throw error
    }
  }

  async #finishLeftWrites(database: IDBPDatabase): Promise<void> {
    const writes = this.#unfinished.left()
    if (writes.length === 0) return
    try {
      for (const write of writes) if (await this.#tables.finish(database, write)) this.#channel.wakeOthers(false)
    } catch (error) {
      this.#options.onError(error)
    }
    this.#unfinished.remove()
  }

  #arrive(position: Position): void {
    const [known, found] = [this.#entry, position.entry]
    const isNew = found !== this.#position.entry
    if (position !== this.#position) this.#refusedAt = undefined
    this.#position = this.#sent = position
    if (!isNew) return
    const lost = this.#lost ?? known
    this.#lost = found.condition === 'newer' || covers(found, lost) ? undefined : lost
    this.#entry = this.#lost ? restored(found, lost, this.#options.codec) : found
    this.#considerFolding()
  }

  *#store(entry: Entry, send: (database: IDBPDatabase) => Promise<Position | undefined>): Operation<boolean> {
    const { database } = this.#connection
    const from = this.#position
    let position: Position | undefined
    try {
      if (database) position = yield* wait(send(database))
      // Without an error here, the loop would retry this write for ever.
      if (database && !position && from === this.#refusedAt)
        throw new Error('The next number of the log cannot be taken')
      this.#refusedAt = database && !position ? from : undefined
    } catch (error) {
      if (!isNamed(error, 'QuotaExceededError')) this.#connection.close()
      if (!isNamed(error, 'InvalidStateError') || from === this.#refusedAt) throw error
      this.#refusedAt = from
    }
    if (!position) return (this.#isCurrent = false)
    this.#position = position
    this.#entry = entry
    this.#lost = undefined
    for (const record of entry.leaves.values()) if (record instanceof LoggedRecord) record.settle()
    this.#channel.wakeOthers(false)
    this.#considerFolding()
    return true
  }

  async #append(database: IDBPDatabase, from: Position, entry: Entry, isEarly = false): Promise<Position | undefined> {
    const text = within(this.#options.maxLength, formatChange(from.entry, entry, isEarly))
    const to = { ...from, entry, number: from.number + 1, logLength: from.logLength + text.length }
    return this.#send(database, { id: from.head!.id, number: to.number, text }, to)
  }

  async #replace(database: IDBPDatabase, entry: Entry): Promise<Position | undefined> {
    const from = this.#position
    const text = this.#snapshotOf(entry)
    const head = { id: Math.random().toString(36).slice(2), number: from.number + 1, length: text.length }
    const to = { entry, number: head.number, head, logLength: 0 }
    return this.#send(database, { head, replaces: from.head?.id ?? null, text }, to)
  }

  async #send(database: IDBPDatabase, write: Write, to: Position): Promise<Position | undefined> {
    const isEmpty = this.#position === START
    this.#sent = to
    return (await this.#unfinished.track(write, () => this.#tables.write(database, write, isEmpty))) ? to : undefined
  }

  #snapshotOf(entry: Entry): string {
    foldRecords(entry)
    return within(this.#options.maxLength, formatEntry(entry))
  }

  #considerFolding(): void {
    if (!this.#isClosed) this.#foldTimer.restart(fullnessOf(this.#position))
  }

  async #fold(): Promise<void> {
    const { database } = this.#connection
    // Another tab may have folded it, which is much cheaper to find out first.
    const found = database && (await this.#tables.head(database))
    const { entry, number, head: known, logLength } = this.#position
    if (!database || database !== this.#connection.database || !isHead(found) || found.id !== known?.id) return
    if (entry.condition !== 'readable' || found.number > number) return
    let head = found
    if (found.number === known.number) {
      const text = this.#snapshotOf(entry)
      head = { id: known.id, number, length: text.length }
      await this.#tables.fold(database, head, text)
    } else if (!foldRecords(entry)) {
      // Only the other tab's snapshot may have the patches of a leaf that this tab has not loaded in less room.
      this.#rereads = true
    }
    const now = this.#position
    if (now.head === known) this.#position = { ...now, head, logLength: now.logLength - logLength }
  }
}
