// The server of the journal's model, the leaves whose mutations go to it, and what the oracle knows of those.

import { expect } from 'chai'
import { ActionCommand, ActionFactory } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { ActionMutation, RejectedError } from 'leafdux/outbox'
import { deferred, flush } from '../support/time.js'

const MOST_CALLS = 33

type Note = { id: number; total: number; marks?: number }

/** Its mutations have results, and the server pushes its rows. `marks` is a field that only this browser has. */
export class Notes extends entityLeaf<Note>() {
  constructor(readonly server: Server) {
    super()
  }
  @ActionCommand() created(call: number) {
    this.add({ id: call, total: 0 })
  }
  @ActionCommand() bumped(call: number, id: number) {
    const note = this.row(id)
    if (note) note.total += 3 ** call
  }
  @ActionCommand() mark(call: number, id: number) {
    const note = this.row(id)
    if (note) note.marks = (note.marks ?? 0) + 3 ** call
  }
  /** A total only grows, so it serves as the row's version. A tab that lags can apply an old reply after a newer one. */
  @ActionCommand({ external: true }) received(note: Note) {
    if (note.total >= (this.get(note.id)?.total ?? 0)) this.upsert(note)
  }
  @ActionMutation({ optimistic: 'created', result: 'received', retryDelay: 20 }) async create(call: number) {
    return this.server.request(call, this.task)
  }
  @ActionMutation({ optimistic: 'bumped', result: 'received', retryDelay: 20 }) async bump(call: number, _id: number) {
    return this.server.request(call, this.task)
  }
}

/** Its mutation has no result, so a vote that took effect twice would show. */
export class Votes extends ActionFactory.of({ total: 0 }) {
  constructor(readonly server: Server) {
    super()
  }
  @ActionCommand() voted(call: number) {
    this.draft.total += 3 ** call
  }
  @ActionMutation({ optimistic: 'voted', retryDelay: 20 }) async vote(call: number) {
    await this.server.request(call, this.task)
  }
}

interface Call {
  readonly kind: 'vote' | 'create' | 'bump' | 'mark'
  readonly tab: any
  readonly row?: number
  key?: string
  verdict?: 'taken' | 'rejected'
  /** Whether it may have left the queue without the server's word, by a discard or a reset. */
  mayBeDropped?: boolean
  /** Whether its tab stayed open until all was quiet. */
  lasted?: boolean
  outcome?: string
}

const digit = (total: number, call: number) => Number(total.toString(3).at(-1 - call) ?? 0)

export class Server {
  readonly calls: Call[] = []
  /** The calls that it has taken, in order. */
  readonly taken: number[] = []
  readonly notes = new Map<number, Note>()
  waiting: { call: number; reply: ReturnType<typeof deferred>; signal: AbortSignal }[] = []
  answersAll = false
  /** The notes that it has pushed. A server that pushes a row goes on to push each change to it. */
  readonly pushed = new Set<Note>()

  constructor(
    readonly tabs: () => any[],
    readonly count: (name: string) => void,
  ) {}

  call(tab, kind: Call['kind'], pick: number, mayBeDropped: boolean) {
    const { notes, votes } = tab.store.actions
    const row = /bump|mark/.test(kind) ? (notes.all[pick % notes.all.length]?.id ?? -1) : undefined
    if (row === -1 || this.calls.length === MOST_CALLS) return
    const call: Call = { kind, tab, row, mayBeDropped }
    const promise = (kind === 'vote' ? votes : notes)[kind](this.calls.push(call) - 1, row)
    promise?.then(
      () => (call.outcome = 'taken'),
      ({ name }) => (call.outcome = name === 'RejectedError' ? 'rejected' : name),
    )
  }

  discard({ store }, pick: number) {
    const { pending, discard } = store.actions.outbox
    const entry = pending[pick % pending.length]
    if (!entry) return
    this.calls[entry.args[0]]!.mayBeDropped = true
    discard(entry.id)
  }

  request(call: number, { idempotencyKey, signal }): Promise<Note> {
    if (this.calls[call]!.key) this.count('sent again')
    expect((this.calls[call]!.key ??= idempotencyKey)).to.equal(idempotencyKey)
    const reply = deferred()
    this.waiting.push({ call, reply, signal })
    if (this.answersAll) this.answerAll(true)
    return reply.promise
  }

  answerAll(isOn: boolean) {
    this.answersAll = isOn
    while (isOn && this.waiting.length > 0) void this.serve(0, 'takes')
  }

  async serve(pick: number, as: string) {
    const [request] = this.waiting.splice(pick % (this.waiting.length || 1), 1)
    if (!request || request.signal.aborted) return
    const { call: number, reply } = request
    const call = this.calls[number]!
    if (as !== 'fails' && !call.verdict) {
      const isOrphan = call.kind === 'bump' && !this.notes.has(call.row!)
      call.verdict = as === 'rejects' || isOrphan ? 'rejected' : 'taken'
      if (call.verdict === 'taken') this.taken.push(number)
      if (call.verdict === 'taken' && call.kind === 'create') this.notes.set(number, { id: number, total: 0 })
      if (call.verdict === 'taken' && call.kind === 'bump') this.notes.get(call.row!)!.total += 3 ** number
    }
    const note = this.notes.get(call.row ?? number)
    if (as === 'pushes' && note) this.pushed.add(note)
    if (note && this.pushed.has(note)) for (const { store } of this.tabs()) store.actions.notes.received({ ...note })
    if (as === 'fails' || as === 'loses') reply.reject(new Error('offline'))
    else if (call.verdict === 'rejected') reply.reject(new RejectedError('no'))
    else reply.resolve(note && { ...note })
    await flush()
  }

  noteReset() {
    for (const call of this.calls) call.mayBeDropped = true
  }

  noteQuiet(isOpen: (tab) => boolean) {
    for (const call of this.calls) call.lasted ??= isOpen(call.tab)
  }

  /** Checks the saved state, once all is quiet. */
  check({ notes, votes, outbox }) {
    expect(outbox.queue).to.deep.equal([])
    const isSure = (call: Call) => call.lasted && !call.mayBeDropped
    for (const [number, call] of this.calls.entries()) {
      const { kind, row, verdict, tab } = call
      const title = `call ${number} (${kind}, ${verdict})`
      const note = notes[row ?? number]
      const times = {
        vote: digit(votes.total, number),
        create: Number(!!note),
        bump: digit(note?.total ?? 0, number),
        mark: digit(note?.marks ?? 0, number),
      }[kind]
      if (kind === 'mark') {
        const created = this.calls[row!]!
        const isKept = isSure(call) && isSure(created) && created.verdict === 'taken' && created.tab === tab
        expect(times, title).to.be.oneOf(isKept ? [1] : [0, 1])
        continue
      }
      expect(times, title).to.be.oneOf(verdict !== 'taken' ? [0] : isSure(call) ? [1] : [0, 1])
      if (!isSure(call)) continue
      expect(verdict, title).to.not.equal(undefined)
      if (tab.isOpen) expect(call.outcome, title).to.equal(verdict)
      expect(
        outbox.rejected.filter(({ args }) => args[0] === number),
        title,
      ).to.have.length(Number(verdict === 'rejected'))
      this.count(verdict!)
    }
    for (const tab of new Set(this.calls.map((call) => call.tab))) {
      const own = this.taken.filter((number) => this.calls[number]!.tab === tab && isSure(this.calls[number]!))
      expect(own).to.deep.equal(own.toSorted((a, b) => a - b))
    }
  }
}
