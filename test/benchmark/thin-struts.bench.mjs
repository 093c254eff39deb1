import { report, runStudy } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'Solver iterations while a design turns into crisp struts of 5% of the volume'
export const long = true

export function run() {
  const study = cantilever(56)
  study.optimization.constraints[0].max = 0.05
  study.optimization.method = { filterRadius: 1.5 / 56 }
  const { history } = runStudy('112 × 56 × 56', study).result.optimization
  for (let first = 0; first < history.length; first += 10) {
    const records = history.slice(first, first + 10)
    const most = Math.max(...records.map((record) => record.solverIterations))
    report(
      `from iteration ${first}`,
      `at most ${most} solver iterations`,
      `grayness ${records.at(-1).grayness.toFixed(3)}`,
    )
  }
}
