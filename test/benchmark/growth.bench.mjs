import { report, timeIterations } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'Time an element from one to ten million elements; needs 8 GB'
export const long = true

export function run() {
  for (const height of [80, 116, 171]) {
    const { elements, seconds, iterationSeconds } = timeIterations(
      `${2 * height} × ${height} × ${height}`,
      cantilever(height, 6),
    )
    const each = (time) => ((1e6 * time) / elements).toFixed(2)
    report('', `${each(iterationSeconds)} µs an element and iteration`, `${each(seconds)} µs an element in all`)
  }
}
