import { dotProduct } from '../../solver/core/arrays'
import { createLoop } from '../../solver/run/optimize'
import { prepared, seeded } from './studies'

/**
 * The largest relative error of the gradient of any objective or limit of a study against central differences, through
 * every map, at a random grey design and along random directions. Responses change with the continuation, so it is taken
 * at an early stage and at the last one that every run reaches.
 */
export async function gradientError(study, options = {}) {
  const early = await errorAtStage(study, () => 1, options)
  const late = await errorAtStage(
    study,
    (stages) => stages.findLastIndex(({ ifGrayer }) => ifGrayer === undefined),
    options,
  )
  return Math.max(early, late)
}

function errorAtStage(study, stageOf, { step = 1e-4, directions = 2, before }) {
  return prepared(study, ({ model, goal }) => {
    const random = seeded(7)
    const loop = createLoop(model, goal)
    const { stages } = loop.formulation
    loop.state.stage = Math.min(stageOf(stages), stages.length - 1)
    model.tolerance = 1e-12
    const start = loop.variables.map(() => 0.3 + 0.5 * random())
    loop.variables.set(start)
    before?.(loop, random)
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
