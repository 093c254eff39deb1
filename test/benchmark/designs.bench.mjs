import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isRaised, optimizationOf, valueOf } from './designs/build.mjs'
import { contactSheet } from './designs/contact-sheet.mjs'
import { FOLDER, onAllCores, solve, solveSketch } from './designs/solve.mjs'
import { DESIGNS } from './designs/studies.mjs'
import { report } from './support/measure.mjs'

export const description = 'Studies with default settings, against a sketch of each. DESIGNS may name groups or studies'
export const long = true

/** A limit is used if it has no more room than this. */
const USED = 0.05

/** Good is better than the sketch, with a limit used or a reason why none is. Failed is anything but converged. */
async function judge(design) {
  const { name, objective, limited, part } = design
  const sketched = await solveSketch(design)
  const start = performance.now()
  const { status, optimization, warnings } = await solve(name, optimizationOf(design, sketched))
  const seconds = (performance.now() - start) / 1000
  if (!optimization) return { ...design, verdict: 'failed', summary: status, seconds }
  const ratio = (optimization.checked.value / valueOf(objective, sketched)) ** (isRaised(objective) ? -1 : 1)
  const room = Math.min(
    ...optimization.limits
      .slice(0, limited.length)
      .map(({ value, min, max }) => (min ? value / min - 1 : 1 - value / max)),
  )
  const isUsed = room <= USED || warnings.some((warning) => warning.startsWith('Least sizes govern'))
  const verdict = status !== 'converged' ? 'failed' : ratio <= 1 && isUsed ? 'good' : 'poor'
  const summary = `${objective} ${ratio.toFixed(2)} of the sketch's, room ${(100 * room).toFixed(1)}%`
  return {
    ...design,
    verdict,
    summary,
    seconds,
    stl: readFileSync(join(FOLDER, name, 'part.stl')),
    isPlanar: part.bars[0][0].length === 2,
  }
}

export async function run() {
  const wanted = process.env.DESIGNS?.split(',')
  const chosen = DESIGNS.filter(({ name, group }) => !wanted || wanted.includes(name) || wanted.includes(group))
  const outcomes = await onAllCores(chosen, async (design) => {
    const outcome = await judge(design)
    report(outcome.name, outcome.verdict, outcome.summary, `${outcome.seconds.toFixed(0)} s`)
    return outcome
  })
  for (const group of new Set(chosen.map((design) => design.group))) {
    const count = (verdict) => outcomes.filter((each) => each.group === group && each.verdict === verdict).length
    report(`All ${group}`, ...['good', 'poor', 'failed'].map((verdict) => `${count(verdict)} ${verdict}`))
  }
  writeFileSync(`${FOLDER}.svg`, contactSheet(outcomes))
  report('Contact sheet', `${FOLDER}.svg`)
}
