import { exampleStudy, withMethod } from './support/examples.mjs'
import { report, timeIterations } from './support/measure.mjs'

export const description = 'An iteration of the squeezer at 32,000 elements, and of the suspension arm at 50,000'

export function run() {
  for (const [name, elementSize] of [
    ['squeezer', 0.25],
    ['suspension', 4.2],
  ]) {
    const study = withMethod(exampleStudy(name), { maxIterations: 30 })
    for (const part of study.parts) part.elementSize = elementSize
    report('', `${timeIterations(name, study).iterationSeconds.toFixed(2)} s an iteration`)
  }
}
