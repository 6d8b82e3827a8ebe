// What each folder's rows.js is written with.

/** Makes rows whose contenders are the modules in that folder. `method` is one of methods.js. */
export const row = (folder, method, unit, defaults) => (title, scenario, size, more) => ({
  folder,
  method,
  unit,
  title,
  scenario,
  size,
  ...defaults,
  ...more,
})

/** Our figure in row `ours` should be at most `most` times the lowest of the peers' in row `against`. */
export const target = (title, ours, most, against, peers = ['leafdux']) => ({ title, ours, most, against, peers })
