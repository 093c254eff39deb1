import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { isRaised, optimizationOf, sketchOf, valueOf } from './designs/build.mjs'
import { contactSheet } from './designs/contact-sheet.mjs'
import { DESIGNS } from './designs/studies.mjs'
import { report } from './support/measure.mjs'

export const description = 'Studies with default settings, against a sketch of each. DESIGNS may name groups or studies'
export const long = true

const FOLDER = 'out/benchmark/designs'
/** A limit is used if it has no more room than this. */
const USED = 0.05

/** Runs a study on one thread, and gives its result or else the last thing that it said. */
function solve(name, study) {
  const [file, out] = [join(FOLDER, `${name}.study.json`), join(FOLDER, name)]
  writeFileSync(file, JSON.stringify(study))
  rmSync(out, { recursive: true, force: true })
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      ['out/main/cli.js', 'run', file, '--out', out, '--quiet', '--threads', '1'],
      (_error, _out, said) => {
        const result = join(out, 'result.json')
        resolve(
          existsSync(result) ? JSON.parse(readFileSync(result, 'utf8')) : { status: said.trim().split('\n').at(-1) },
        )
      },
    ),
  )
}

/** Good is better than the sketch, with a limit used or a reason why none is. Failed is anything but converged. */
async function judge(design) {
  const { name, objective, limited, part } = design
  const sketched = await solve(`${name}-sketch`, sketchOf(design))
  if (sketched.status !== 'done') throw new Error(`The sketch of ${name} cannot be analysed: ${sketched.status}`)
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
  mkdirSync(FOLDER, { recursive: true })
  const wanted = process.env.DESIGNS?.split(',')
  const chosen = DESIGNS.filter(({ name, group }) => !wanted || wanted.includes(name) || wanted.includes(group))
  const [waiting, outcomes] = [chosen.entries(), []]
  const work = async () => {
    for (const [i, design] of waiting) {
      const { name, verdict, summary, seconds } = (outcomes[i] = await judge(design))
      report(name, verdict, summary, `${seconds.toFixed(0)} s`)
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work))
  for (const group of new Set(chosen.map((design) => design.group))) {
    const count = (verdict) => outcomes.filter((each) => each.group === group && each.verdict === verdict).length
    report(`All ${group}`, ...['good', 'poor', 'failed'].map((verdict) => `${count(verdict)} ${verdict}`))
  }
  writeFileSync(`${FOLDER}.svg`, contactSheet(outcomes))
  report('Contact sheet', `${FOLDER}.svg`)
}
