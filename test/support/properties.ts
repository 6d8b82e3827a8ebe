// Property tests are seeded, so that CI fails only for a change of the code. `FUZZ=1 npm test` gives each of them another
// seed and five times as many cases, and so does any other whole number.

const fuzz = Number(process.env.FUZZ ?? 0)
if (!Number.isInteger(fuzz)) throw new Error(`FUZZ must be a whole number, but is "${process.env.FUZZ}"`)

/** The parameters for `fc.assert`. */
export const seeded = (seed: number, numRuns = 100) =>
  fuzz === 0 ? { seed, numRuns } : { seed: seed + fuzz * 1_000_003, numRuns: numRuns * 5 }
