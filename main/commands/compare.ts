import { studyName } from '../storage/source'
import { reportComparison } from './comparison-files'
import { openForSolving, outFolder, withSession, type SolvingOptions } from './session'
import { printWarning } from './terminal'

export async function compare(studyFile: string, options: SolvingOptions): Promise<void> {
  const { threads, quiet } = options
  const folder = outFolder(studyFile, options)
  const params = {
    source: await openForSolving(studyFile, options),
    label: studyName(studyFile),
    destination: { folder },
    threads,
  }
  const record = await withSession(options, ({ pool, tools }) => pool.run('compare', params, tools()))
  for (const { label, problem } of record.rows) if (problem) printWarning(`${label}: ${problem}`)
  reportComparison(record, { folder, heading: 'Method', firstColumn: 0, quiet })
}
