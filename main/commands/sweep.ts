import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { Cancelled, InputError } from '../../solver/core/errors'
import { safeFileName } from '../../solver/formats/file-name'
import type { RunEvent } from '../../solver/run/types'
import type { UnitSystem } from '../../solver/study/units'
import { planSweep, runSweep, type SweepCase, type SweepValue } from '../jobs/sweep'
import { MAX_SWEEP_VALUES } from '../protocol/requests'
import { RECORD_EXTENSION } from '../storage/records'
import { CHECKPOINT_FILE, requireWritable, RUN_FILE } from '../storage/result-folder'
import { studyName } from '../storage/source'
import { reportComparison } from './comparison-files'
import { openForSolving, outFolder, withSession, type SolvingOptions } from './session'
import { sweepChart } from './sweep-chart'
import { printError } from './terminal'

interface SweepOptions extends SolvingOptions {
  parameter: string
  values: string[]
  jobs: number
}

const asValue = (word: string): SweepValue =>
  word.trim() !== '' && Number.isFinite(Number(word)) ? Number(word) : word

export function parseValues(words: string[]): SweepValue[] {
  const values = words.flatMap((word): SweepValue[] => {
    if (word.includes(','))
      throw new InputError(`"${word}" is ambiguous. Put spaces between values, and write a decimal point.`)
    if (!/^[-+.\d].*:/.test(word)) return [asValue(word)]
    const [from, to, count, ...rest] = word.split(':').map(asValue)
    const isRange = typeof from === 'number' && typeof to === 'number' && typeof count === 'number' && rest.length === 0
    if (!isRange || !Number.isInteger(count) || count < 2 || count > MAX_SWEEP_VALUES) {
      throw new InputError(
        `"${word}" is not a range. Write from:to:count with a count of 2 to ${MAX_SWEEP_VALUES}, as in 0.2:0.5:4.`,
      )
    }
    return Array.from({ length: count }, (_, i) => Number((from + ((to - from) * i) / (count - 1)).toPrecision(12)))
  })
  if (values.length > MAX_SWEEP_VALUES)
    throw new InputError(`A sweep takes at most ${MAX_SWEEP_VALUES} values. Give fewer.`)
  return values
}

export async function sweep(studyFile: string, options: SweepOptions): Promise<void> {
  const { parameter, jobs, quiet } = options
  const folder = outFolder(studyFile, options)
  const plan = await planSweep(await openForSolving(studyFile, options), parameter, parseValues(options.values))
  requireWritable(folder)
  const threads = options.threads ?? (jobs > 1 ? Math.max(1, Math.floor(availableParallelism() / jobs)) : undefined)
  const nameOf = ({ label }: SweepCase): string => safeFileName(`case ${label}`).replaceAll(' ', '-')
  // Two labels can become one name once they are made safe.
  const folderOf = (item: SweepCase): string => {
    const isFirst = plan.cases.find((other) => nameOf(other).toLowerCase() === nameOf(item).toLowerCase()) === item
    return join(folder, isFirst ? nameOf(item) : `${nameOf(item)}-${item.index + 1}`)
  }
  const fractions = plan.cases.map(() => 0)
  const started = performance.now()
  let kept = 0

  const record = await withSession(options, ({ pool, view, tools }) =>
    runSweep(plan, studyName(studyFile), {
      jobs,
      file: join(folder, `sweep${RECORD_EXTENSION}`),
      filesOf: (item) => ({ run: join(folderOf(item), RUN_FILE), checkpoint: join(folderOf(item), CHECKPOINT_FILE) }),
      async solve(item, resume) {
        const onEvent = (event: RunEvent): void => {
          if (event.type === 'warning') view.warn(event.message)
          if (event.type !== 'progress') return
          fractions[item.index] = event.fraction
          const done = fractions.reduce((total, fraction) => total + fraction)
          const secondsEach = done - kept > 0.1 ? (performance.now() - started) / 1000 / (done - kept) : 0
          const stage = `Sweeping ${fractions.length} cases`
          view.onEvent({
            type: 'progress',
            stage,
            fraction: done / fractions.length,
            secondsLeft: secondsEach * (fractions.length - done),
          })
        }
        const place = { destination: { folder: folderOf(item) }, checkpointFile: join(folderOf(item), CHECKPOINT_FILE) }
        const done = await pool.run(
          'solve',
          { source: item.source, label: item.label, resume, threads, ...place },
          { ...tools(), onEvent },
        )
        for (const message of [...done.result.warnings, ...done.notes]) view.warn(message)
      },
      onCase({ index, label }, { status, problem }, wasKept) {
        fractions[index] = 1
        if (wasKept) kept++
        if (problem || !quiet)
          view.say(`${parameter} = ${label}: ${problem ?? status}${wasKept ? ', from before' : ''}`)
      },
    }),
  ).catch((error: unknown) => {
    if (error instanceof Cancelled) printError('The same command again goes on where it stopped.')
    throw error
  })
  const chart = sweepChart(record, record.study.units as UnitSystem)
  reportComparison(record, { folder, heading: 'Value', firstColumn: 1, chart, quiet })
}
