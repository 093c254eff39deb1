// Plans a run for many threads but runs its tasks in turn, timing each. Dealt out to that many threads, they show how
// far the work can be shared. Memory bandwidth and the cost of waiting are not in this.
import { run } from '../../../solver'
import { ThreadPool } from '../../../solver/runtime/thread-pool'
import { cantilever } from './studies.mjs'

const THREADS = 32
const FIRST_ITERATION = 2
const LAST_ITERATION = 5
let saved = 0

ThreadPool.prototype['startWorkers'] = function () {
  this.started = true
}
ThreadPool.prototype.dispatch = (_heap, _kernel, own, tasks, values) => {
  const start = performance.now()
  const ends = new Array(THREADS).fill(0)
  for (let task = tasks - 1; task >= 0; task--) {
    const before = performance.now()
    own(task, tasks, ...values)
    ends[ends.indexOf(Math.min(...ends))] += performance.now() - before
  }
  saved += performance.now() - start - Math.max(...ends)
}

for (const height of [64, 128]) {
  const marks = []
  const study = cantilever(height, LAST_ITERATION)
  const alone = []
  await run(study, { threads: 1, onIteration: () => alone.push(performance.now()) })
  await run(study, { threads: THREADS, onIteration: () => marks.push(performance.now() - saved) })
  const [one, many] = [alone, marks].map((ends) => ends[LAST_ITERATION] - ends[FIRST_ITERATION])
  const elements = (2 * height ** 3).toLocaleString('en')
  console.log(`  ${elements} elements: at most ${(one / many).toFixed(1)} times as fast on ${THREADS} threads`)
}
