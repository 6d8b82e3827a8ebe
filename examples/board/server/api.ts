import { setTimeout } from 'node:timers/promises'
import type { Connect, Plugin } from 'vite'

const ideas = [
  'Add a smoke test for sign-in',
  'Test the restore from last night’s backup',
  'Load-test the search endpoint',
  'Test checkout with a screen reader',
  'Fix or delete the flaky tests',
  'Test the upgrade from the last release',
  'Write the release notes',
  'Tag and announce the release',
  'Rehearse rolling back a release',
  'Rotate the signing keys',
  'Renew the TLS certificates',
  'Update the dependencies',
  'Remove old feature flags',
  'Set a budget for the bundle size',
  'Add an alert for slow queries',
  'Check the colour contrast',
  'Write a runbook for outages',
  'Review the open pull requests',
  'Record a tour for new users',
  'Check the docs for broken links',
]

// Long enough to see the loading state, and a card in the lane that it is about to leave again.
const LATENCY = 400

const answer: Connect.SimpleHandleFunction = async (request, response) => {
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost')
  const text = (searchParams.get('q') ?? '').toLowerCase()
  await setTimeout(LATENCY)
  if (searchParams.get('outage') === 'true') response.writeHead(503).end()
  else if (pathname === '/moves') response.writeHead(204).end()
  else {
    response.writeHead(200, { 'content-type': 'application/json' })
    response.end(JSON.stringify(ideas.filter((idea) => idea.toLowerCase().includes(text))))
  }
}

/**
 * Serves `GET /api/ideas?q=text`, and `POST /api/moves`, which it accepts and forgets, from the dev server and from
 * `vite preview`. With `outage=true` both fail.
 */
export const api = (): Plugin => ({
  name: 'api',
  configureServer: (server) => void server.middlewares.use('/api', answer),
  configurePreviewServer: (server) => void server.middlewares.use('/api', answer),
})
