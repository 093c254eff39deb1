import { maxMagnitude } from '../../../solver/core/arrays'
import { createLoop } from '../../../solver/run/optimize'
import { prepared } from '../../support/studies'
import { exampleStudy, withMethod } from './examples.mjs'

async function main() {
  for (const scheme of ['simp', 'twoRegime', 'elementMass', 'nodalMass']) {
    await prepared(
      withMethod(exampleStudy('slider-crank'), { preset: 'thesis', scheme }),
      ({ model, goal, analyses: [cycle] }) => {
        const objectives = []
        const end = createLoop(model, goal).run(({ objective }) => objectives.push(objective))
        const rises = objectives.filter((value, i) => value > 1.01 * objectives[i - 1]).length
        const deflection = Math.max(
          ...cycle.bodies.map((body) => maxMagnitude(cycle.deformation(body).envelope('deflection').values)),
        )
        console.log(
          `  ${scheme}: ${end} after ${objectives.length - 1} iterations, ${rises} of them over 1% worse, ` +
            `objective ${objectives.at(-1).toPrecision(4)} N·mm, largest deflection with void ${deflection.toPrecision(3)} mm`,
        )
      },
    )
  }
}

void main()
