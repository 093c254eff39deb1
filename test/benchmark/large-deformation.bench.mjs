import { exampleStudy } from './support/examples.mjs'
import { report, timeIterations } from './support/measure.mjs'

export const description = 'The 120 × 30 cantilever, optimized under large deformation'

export function run() {
  const { result, iterationSeconds } = timeIterations('bent-cantilever', exampleStudy('bent-cantilever'))
  const { objective, checked } = result.optimization
  report(
    '',
    `${iterationSeconds.toFixed(2)} s an iteration`,
    `the tip sinks by ${((-100 * result.analyses.bend.probes.tip.displacement[1]) / 120).toFixed(1)}% of the length`,
    // With one force, the compliance is in proportion to the deflection.
    `deleting the voids changes that by ${(100 * Math.abs(checked.value / objective - 1)).toFixed(2)}%`,
  )
}
