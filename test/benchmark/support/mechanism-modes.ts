import { solve } from '../../support/studies'
import { exampleStudy } from './examples.mjs'

const densities = ({ parts }) => parts.flatMap(({ design }) => [...design.density])

function withModes(modes) {
  const study = exampleStudy('slider-crank')
  for (const body of study.mechanism.bodies) if (body.part) body.modes = modes
  return study
}

async function main() {
  let reference
  for (const modes of [13, 10, 7, 4, 1]) {
    const output = await solve(withModes(modes))
    const own = densities(output)
    reference ??= own
    const moved =
      own.reduce((total, value, i) => total + Math.abs(value - reference[i]), 0) / (2 * own.reduce((a, b) => a + b))
    const { value } = output.result.optimization.checked
    console.log(
      `  ${modes} modes: mean compliance ${value.toPrecision(4)} N·mm, ${(100 * moved).toFixed(1)}% of the material moved`,
    )
  }
}

void main()
