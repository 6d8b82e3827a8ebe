import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect } from 'chai'

const start = (...args) => spawnSync('npm', ['start', '--silent', '--', ...args], { encoding: 'utf8' })

describe('npm start @once', () => {
  let folder: string
  before(() => (folder = mkdtempSync(join(tmpdir(), 'leafdux-example-'))))
  after(() => rmSync(folder, { recursive: true }))

  function startWith(content) {
    writeFileSync(join(folder, 'mine.json'), content)
    return start(join(folder, 'mine.json'))
  }

  it('prints each action and what the observers hear', () => {
    const { stdout, status } = start()
    expect(status).to.equal(0)
    expect(stdout).to.include('action   shelf.load/pending\n')
    expect(stdout).to.include(
      'action   reader.borrow ["Frankenstein"]\n  heard  shelf.0.copies: 2 -> 1\n  heard  reader.loans: Frankenstein\n',
    )
    expect(stdout).to.match(/\["The Time Machine"\]\n {2}failed The card allows only 2 loans/)
  })

  it('loads the file that it is given, also as Windows saves it', () => {
    const text = '\ufeff[{ "title": "Émile", "copies": 2 }]\r\n'
    for (const encoding of ['utf8', 'utf16le'] as const) {
      expect(startWith(Buffer.from(text, encoding)).stdout).to.include('On the shelf: Émile')
    }
  })

  it('says what is wrong with a missing or malformed file', () => {
    const failures = [start(join(folder, 'none.json')), startWith('[{'), startWith('{}'), startWith('[{ "title": 1 }]')]
    const messages = [
      /none\.json: there is no such file/,
      /mine\.json is not valid JSON/,
      /must hold a list/,
      /Book 1 in/,
    ]
    failures.forEach(({ status, stderr }, index) => {
      expect(status).to.equal(1)
      expect(stderr).to.match(messages[index]!).and.not.include('    at ')
    })
  })
})
