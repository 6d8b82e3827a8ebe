import { expect } from 'chai'
import { emptyFolder, run, tarball, write } from '../package/consumer.js'

describe('the tarball', () => {
  it('draws no warning from npm when it is installed', async () => {
    const folder = emptyFolder()
    write(folder, { 'package.json': { private: true } })
    const options = ['--loglevel=warn', '--prefer-offline', '--no-audit', '--no-fund', '--no-update-notifier']
    const { stdout, stderr } = await run(folder, 'npm', 'install', ...options, await tarball())
    expect(stdout).to.match(/^\s*added \d+ packages in \S+\s*$/)
    expect(stderr).to.equal('')
  })
})
