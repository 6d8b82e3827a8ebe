// Property tests are seeded, so that CI fails only for a change of the code. `FUZZ=1 npm test` gives each of them another
// seed and five times as many cases, and so does any other whole number.

const fuzz = Number(process.env.FUZZ ?? 0)
if (!Number.isInteger(fuzz)) throw new Error(`FUZZ must be a whole number, but is "${process.env.FUZZ}"`)

/** The modes beside development look for faults of their own, so they take other cases, and a quarter as many. */
const share = process.env.TEST_OTHER_CASES ? 1 / 4 : 1

/** The parameters for `fc.assert`. */
export const seeded = (seed: number, numRuns = 100) => ({
  seed: seed + fuzz * 1_000_003 + (share < 1 ? 500_009 : 0),
  numRuns: Math.ceil(numRuns * share * (fuzz === 0 ? 1 : 5)),
})

/** How often the cases of a test have to reach what they are for, given that number for development. */
export const often = (times: number) => times * share
