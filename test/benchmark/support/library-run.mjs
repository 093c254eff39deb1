// node library-run.mjs STUDY [THREADS]: runs a study, given by its path or as JSON, on this thread.
// Prints the second at which each iteration ended.
import { createRequire } from 'node:module'

const { run } = createRequire(import.meta.url)('../../../out/main/library.js')
const [study, threads] = process.argv.slice(2)
const ends = []
const { result } = await run(study.startsWith('{') ? JSON.parse(study) : study, {
  threads: threads ? Number(threads) : undefined,
  onIteration: () => ends.push(performance.now() / 1000),
})
console.log(JSON.stringify({ ends, result }))
