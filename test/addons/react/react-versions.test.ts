import { expect } from 'chai'
import { version } from 'react'
import { version as domVersion } from 'react-dom'

const wanted = process.env.TEST_REACT ?? '19'

describe('React versions', () => {
  it(`runs these tests on React ${wanted}`, () => {
    expect([version, domVersion].map((each) => each.slice(0, wanted.length + 1))).to.deep.equal([
      `${wanted}.`,
      `${wanted}.`,
    ])
  })
})
