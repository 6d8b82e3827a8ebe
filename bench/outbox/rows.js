import { row, target } from '../row.js'

export const names = { 'in-object': 'leafdux, in a plain object' }

const alone = { contenders: ['leafdux'] }
const ours = { contenders: ['leafdux', 'in-object'] }
const timed = row('outbox', 'counted', 'µs', { contenders: ['leafdux', 'in-object', 'tanstack'] })

export const tables = {
  outbox: {
    call0: timed("A mutation's call, with none waiting", 'call', 0),
    call1000: timed('The same with 1,000 waiting', 'call', 1000),
    drain100: timed('Sending 100, whose replies repeat the edit', 'drain', 100),
    drain1000: timed('The same with 1,000', 'drain', 1000, { contenders: ['leafdux', 'tanstack'] }),
    stamped100: timed('Sending 100, whose replies add a stamp', 'drainStamped', 100, alone),
    stamped1000: timed('The same with 1,000 stamps', 'drainStamped', 1000, alone),
    saved100: timed('Sending 100 from a text storage', 'drainSaved', 100, alone),
    saved1000: timed('The same with 1,000 saved', 'drainSaved', 1000, alone),
    push1000: timed('A push beneath 1,000', 'push', 1000, ours),
  },
}

export const targets = [
  target("A mutation's call with 1,000 waiting, against none", 'call1000', 3, 'call0'),
  target('Sending 1,000 mutations, against 100', 'drain1000', 15, 'drain100'),
  target('The same where each reply adds a stamp', 'stamped1000', 15, 'stamped100'),
  target('The same from a text storage', 'saved1000', 15, 'saved100'),
]
