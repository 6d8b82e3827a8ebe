import { row, target } from '../row.js'

const alone = { contenders: ['leafdux'] }
const timed = row('journal', 'work', 'µs', alone)
const megabytes = row('journal', 'counted', 'MB', alone)

export const tables = {
  journal: {
    rollback: timed('A rollback among 10,000 rows in a Map, with 10 commits since', 'after10', 10_000),
    largeRollback: timed('The same among 100,000 rows', 'after10', 100_000),
    lateRollback: timed('The same among 10,000 rows, with 100 commits since', 'after100', 10_000),
    together50: timed('Making 50 changes that fail together, and rolling them back', 'together', 50),
    together200: timed('The same with 200', 'together', 200),
    ignored: timed('An edit that undo ignores, in an array of 100,000 rows', 'ignoredEdit', 100_000),
    ignoredHeard: timed('The same while `history.subscribe` has a listener', 'ignoredEditHeard', 100_000),
    stateSize: megabytes('The heap that such an array takes', 'stateSize', 100_000),
    textGrowth: megabytes(
      "The heap's growth over 900 edits of it, with a text storage written after every 30",
      'textGrowth',
      100_000,
    ),
    databaseGrowth: megabytes(
      'The same on `indexedDbStorage` in Chromium, written after each',
      'databaseGrowth',
      100_000,
    ),
    lostFolds20: megabytes(
      'The heap of two tabs, once one has lost the race to fold the log 20 times',
      'lostFolds',
      20,
    ),
    lostFolds200: megabytes('The same after 200 times', 'lostFolds', 200),
  },
}

export const targets = [
  target('A rollback among 100,000 rows, against 10,000', 'largeRollback', 2, 'rollback'),
  target('A rollback after 100 commits, against 10', 'lateRollback', 10, 'rollback'),
  target('Rolling back 200 changes that fail together, against 50', 'together200', 5, 'together50'),
  target('An ignored edit with a listener of the history, against none', 'ignoredHeard', 2, 'ignored'),
  target("The heap's growth over 900 edits on a text storage, against the state", 'textGrowth', 1, 'stateSize'),
  target('The same on `indexedDbStorage`', 'databaseGrowth', 1, 'stateSize'),
  target('The heap after 200 lost races to fold the log, against 20', 'lostFolds200', 1.2, 'lostFolds20'),
]
