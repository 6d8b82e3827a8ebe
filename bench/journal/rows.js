import { row, target } from '../row.js'

const withdrawal = row('withdrawing', 'work', 'µs', { contenders: ['leafdux'] })

export const tables = {
  withdrawing: {
    withdraw: withdrawal('10,000 rows in a Map, 10 commits since', 'after10', 10_000),
    withdrawLarge: withdrawal('100,000 rows, 10 commits since', 'after10', 100_000),
    withdrawLate: withdrawal('10,000 rows, 100 commits since', 'after100', 10_000),
  },
}

export const targets = [
  target('A withdrawal among 100,000 rows, against 10,000', 'withdrawLarge', 2, 'withdraw'),
  target('A withdrawal after 100 commits, against 10', 'withdrawLate', 10, 'withdraw'),
]
