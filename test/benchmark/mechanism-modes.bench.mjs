import { createRequire } from 'node:module'
import { exampleStudy, totalCompliance } from './support/examples.mjs'
import { report } from './support/measure.mjs'

export const description = "How the slider-crank's design depends on the number of vibration modes"
export const long = true

/** The share of the material that lies elsewhere in one design than in the other. */
function moved(output, reference) {
  const densities = ({ parts }) => parts.flatMap(({ design }) => [...design.density])
  const [own, other] = [output, reference].map(densities)
  return own.reduce((total, value, i) => total + Math.abs(value - other[i]), 0) / (2 * other.reduce((a, b) => a + b))
}

export async function run() {
  const library = createRequire(import.meta.url)('../../out/main/library.js')
  let reference
  for (const modes of [13, 10, 7, 4, 1]) {
    const study = exampleStudy('slider-crank')
    for (const body of study.mechanism.bodies) if (body.part) body.modes = modes
    const output = await library.run(study)
    reference ??= output
    report(
      `${modes} modes`,
      `mean compliance ${totalCompliance(output.result.analyses.cycle).toPrecision(4)} N·mm`,
      `${(100 * moved(output, reference)).toFixed(1)}% of the material moved`,
    )
  }
}
