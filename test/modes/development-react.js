// React's production build has no `act`, so in the production mode React alone is loaded for development.
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
process.env.NODE_ENV = 'development'
for (const entry of ['', '/jsx-runtime', '/compiler-runtime']) require(`react${entry}`)
for (const entry of ['', '/client', '/server', '/test-utils']) require(`react-dom${entry}`)
process.env.NODE_ENV = 'production'
