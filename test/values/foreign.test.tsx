import { render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { useEffect, useRef, useState } from 'react'
import { proxy } from 'svelte/internal/client'
import { reactive, ref } from 'vue'
import { collectConsole, development } from '../support/errors.js'
import { withPage } from '../support/page.js'
import { storeOf } from '../support/stores.js'

describe('what a framework owns is left unfrozen:', () => {
  withPage()

  it("React's elements and refs", () => {
    const { leaf } = storeOf({}, { freeze: true })
    function Page() {
      const [count, setCount] = useState(0)
      const box = useRef(null)
      const dialog = (
        <b key={count} ref={box}>
          {count}
        </b>
      )
      useEffect(() => {
        leaf.command((draft) => Object.assign(draft, { dialog, box }))
        if (count < 2) setCount(count + 1)
      })
      return dialog
    }
    expect(render(<Page />).container.textContent).to.equal('2')
    expect(leaf.state.box.current.textContent).to.equal('2')
  })

  const forms = {
    "Vue's reactive objects": () => reactive({ value: { name: 'a' } }),
    "Vue's refs": () => ref({ name: 'a' }),
    "Svelte's state": () => proxy({ value: { name: 'a' } }),
  }
  for (const [name, create] of Object.entries(forms)) {
    it(`${name}, of which development warns`, async () => {
      const { leaf } = storeOf({ forms: [] }, { freeze: true })
      const form = create()
      const warnings = await collectConsole('warn', () => leaf.command((draft) => draft.forms.push(form)))
      form.value.name = 'b'
      form.added = 1
      expect([form.value.name, form.added, warnings.length]).to.deep.equal(['b', 1, development ? 1 : 0])
      if (development) expect(warnings[0]![0]).to.match(/leaf\.forms\.0 is a reactive object.*Pass a copy/)
    })
  }
})
