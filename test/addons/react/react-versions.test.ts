import { spawnSync } from 'node:child_process'
import { expect } from 'chai'
import { version } from 'react'
import { version as domVersion } from 'react-dom'

const major = process.env.TEST_REACT ?? '19'

describe('React versions @once', () => {
  it(`runs these tests on React ${major}`, () => {
    expect([version, domVersion].map((each) => each.split('.')[0])).to.deep.equal([major, major])
  })

  if (major === '19') {
    it('passes them all on React 18 too', () => {
      const preload = ['--node-option', 'import=./test/addons/react/react-18/register.js']
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        ['node_modules/mocha/bin/mocha.js', ...preload, '--reporter', 'spec', 'test/addons/react'],
        { encoding: 'utf8', env: { ...process.env, TEST_REACT: '18' } },
      )
      expect(status, stdout + stderr).to.equal(0)
      expect(stdout).to.include('runs these tests on React 18')
    }).timeout(180_000)
  }
})
