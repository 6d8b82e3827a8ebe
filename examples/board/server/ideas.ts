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

export const ideasFor = (text: string) => ideas.filter((idea) => idea.toLowerCase().includes(text.toLowerCase()))
