import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Board } from './components/board.js'
import { Provider, saved } from './state/store.js'

// So that the first paint shows the saved tasks.
await saved.ready

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider>
      <Board />
    </Provider>
  </StrictMode>,
)
