import { inEachEngine } from '../engines/engines.js'
import { withSite } from '../site.js'
import { cases } from './cases.js'

inEachEngine('a draft', (browser) => {
  for (const environment of ['development', 'production']) {
    describe(`built for ${environment}`, () => {
      const site = withSite(browser, 'test/browser/drafts/cases.ts', environment)
      for (const name of Object.keys(cases)) {
        it(name, async () => (await site.open()).evaluate('(name) => cases[name]()', name))
      }
    })
  }
})
