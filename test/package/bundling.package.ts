import { join } from 'node:path'
import { expect } from 'chai'
import { build } from 'esbuild'
import { install } from './consumer.js'

describe('an application bundles', () => {
  let folder: string
  before(async () => (folder = await install()))

  /** The files of which anything is left in the production bundle of the core, with those further imports. */
  async function filesWith(imports = '') {
    const core = 'ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed, ObservableStore'
    const { metafile } = await build({
      stdin: { contents: `export { ${core} } from 'leafdux'; ${imports}`, resolveDir: folder },
      bundle: true,
      minify: true,
      format: 'esm',
      metafile: true,
      outfile: join(folder, 'bundle.js'),
    })
    const { inputs } = Object.values(metafile.outputs)[0]!
    return Object.keys(inputs)
      .filter((file) => inputs[file]!.bytesInOutput > 0)
      .join('\n')
  }

  it('none of the merging and replaying, unless it imports optimistic', async () => {
    expect(await filesWith()).to.not.match(/dist\/(changes|journal)\/|store\/port/)
    expect(await filesWith("export { optimistic } from 'leafdux'")).to.include('dist/changes/')
  })

  it("none of development's warnings and explanations", async () => {
    expect(await filesWith())
      .to.include('drafts/draft.js')
      .and.not.match(/watcher|late-writes|expected/)
  })

  it('no query and nothing of IndexedDB, unless it imports them', async () => {
    expect(await filesWith("export { persist } from 'leafdux/persist'")).to.not.match(/addons\/query|node_modules\/idb/)
    expect(await filesWith("export { indexedDbStorage } from 'leafdux/persist'")).to.include('node_modules/idb')
  })
})
