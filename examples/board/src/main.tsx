import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Board } from './components/board.js'
import { Provider } from './state/store.js'

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider>
      <Board />
    </Provider>
  </StrictMode>,
)
