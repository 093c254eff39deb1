import { report, timeIterations } from './support/measure.mjs'
import { box, cantilever } from './support/studies.mjs'

export const description = 'A channel that fills a fifth of its box, against a block of as many elements'
export const long = true

export function run() {
  const channel = cantilever(80, 15)
  channel.regions.hollow = box([-1, 0.075, 0.0625], [3, 0.925, 2])
  channel.parts[0].keepEmpty = ['hollow']
  channel.optimization.constraints[0].max = 0.3
  const block = cantilever(47, 15)
  block.optimization.constraints[0].max = 0.3
  for (const [label, study] of Object.entries({ channel, block })) {
    const { elements, iterationSeconds } = timeIterations(label, study)
    report('', `${((1e6 * iterationSeconds) / elements).toFixed(2)} µs an element and iteration`)
  }
}
