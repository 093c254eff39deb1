import { dotProduct } from '../../solver/core/arrays'
import { createLoop } from '../../solver/run/optimize'
import { prepared, seeded } from './studies'

/**
 * The largest relative error of the gradient of any objective or limit of a study against central differences, through
 * every map, at a random grey design and along random directions.
 */
export function gradientError(study, { step = 1e-4, stage = 1, directions = 2 } = {}) {
  return prepared(study, ({ model, goal }) => {
    const random = seeded(7)
    const loop = createLoop(model, goal)
    loop.state.stage = Math.min(stage, loop.method.stages.length - 1)
    model.tolerance = 1e-12
    const start = loop.variables.map(() => 0.3 + 0.5 * random())
    loop.variables.set(start)
    const { problem } = loop.evaluate()
    const functions = [...problem.objectives, ...problem.constraints]
    let worst = 0
    for (let trial = 0; trial < directions; trial++) {
      const direction = start.map(() => random() - 0.5)
      const [ahead, behind] = [step, -step].map((by) => problem.valuesAt(start.map((x, j) => x + by * direction[j])))
      functions.forEach(({ gradient }, i) => {
        const measured = (ahead[i] - behind[i]) / (2 * step)
        // A random direction can all but miss the gradient, so its length sets the scale.
        const size = Math.sqrt(dotProduct(gradient, gradient) / 12)
        worst = Math.max(worst, Math.abs(dotProduct(gradient, direction) - measured) / size)
      })
    }
    return worst
  })
}
