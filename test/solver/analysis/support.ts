import { expect } from 'vitest'
import { solve } from '../../support/studies'

/** The result of a study's last analysis, with the run's warnings. */
export async function analyze(study, options) {
  const { result } = await solve(study, options)
  return { ...result.analyses[study.analyses.at(-1).name], all: result.analyses, warnings: result.warnings }
}

/** Numbers or lists of them, within a share of the expected length. */
export function expectNear(actual, expected, within) {
  const [have, want] = [[actual].flat(2), [expected].flat(2)]
  expect(have).toHaveLength(want.length)
  const error = Math.hypot(...want.map((value, i) => have[i] - value)) / Math.hypot(...want)
  expect(error, `${have} against ${want}`).toBeLessThan(within)
}

export const halfVolume = { response: 'volumeFraction', max: 0.5 }
