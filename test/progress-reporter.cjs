// Mocha's JSON reporter, which also says how far it is at each tenth of the tests.
const { reporters } = require('mocha')

module.exports = class extends reporters.JSON {
  constructor(runner, options) {
    super(runner, options)
    let done = 0
    runner.on('test end', () => {
      const tenths = (count) => Math.floor((count * 10) / runner.total)
      if (tenths(done) < tenths(++done) && done < runner.total) {
        console.log(`${options.reporterOption.mode}: ${done} of ${runner.total} tests`)
      }
    })
  }
}
