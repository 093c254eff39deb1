import { availableParallelism } from 'node:os'
import { median, report, timeIterations, timeSeparateRuns } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'What each doubling of the threads gains, against as many separate runs at once'
export const long = true

/** A shared machine changes its speed, so the runs that are compared take turns. */
const ROUNDS = 3

async function compare(study, threads) {
  const gains = []
  for (let round = 0; round < ROUNDS; round++) {
    const alone = timeIterations('1 thread', study, { threads: 1 })
    const shared = timeIterations(`${threads} threads`, study, { threads })
    if (shared.result.optimization.objective !== alone.result.optimization.objective)
      throw new Error('The results differ.')
    const separate = (await timeSeparateRuns(study, threads)) / threads
    gains.push([
      alone.iterationSeconds / shared.iterationSeconds,
      alone.seconds / shared.seconds,
      alone.iterationSeconds / separate,
    ])
  }
  const [iteration, whole, machine] = [0, 1, 2].map((i) => median(gains.map((gain) => gain[i])).toFixed(2))
  report('', `${iteration} times as fast an iteration`, `${whole} times the whole run`, `separate runs gain ${machine}`)
}

export async function run() {
  for (let threads = 2; threads <= availableParallelism(); threads *= 2) await compare(cantilever(64, 20), threads)
}
