import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import { ideasApi } from './server/ideas-api.js'

export default defineConfig({
  plugins: [react(), ideasApi()],
  resolve: { tsconfigPaths: true },
})
