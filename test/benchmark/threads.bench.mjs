import { availableParallelism } from 'node:os'
import { report, timeIterations } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'What each doubling of the threads gains'
export const long = true

export function run() {
  const study = cantilever(64, 20)
  const alone = timeIterations('1 thread', study, { threads: 1 })
  for (let threads = 2; threads <= availableParallelism(); threads *= 2) {
    const shared = timeIterations(`${threads} threads`, study, { threads })
    if (shared.result.optimization.objective !== alone.result.optimization.objective)
      throw new Error('The results differ.')
    const gain = (key) => (alone[key] / shared[key]).toFixed(2)
    report('', `${gain('iterationSeconds')} times as fast an iteration`, `${gain('seconds')} times the whole run`)
  }
}
