import { exampleStudy, withMethod } from './support/examples.mjs'
import { report, timeIterations } from './support/measure.mjs'

export const description = 'The first 30 iterations of a modal, buckling, stress, nonlinear and two mechanism examples'
export const long = true

export function run() {
  for (const name of ['vibrating-beam', 'column', 'l-bracket', 'bent-cantilever', 'slider-crank', 'suspension']) {
    const { elements, iterationSeconds } = timeIterations(name, withMethod(exampleStudy(name), { maxIterations: 30 }))
    const each = ((1e6 * iterationSeconds) / elements).toFixed(1)
    report('', `${iterationSeconds.toFixed(3)} s an iteration`, `${each} µs an element and iteration`)
  }
}
