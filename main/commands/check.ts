import { formatNumber, formatQuantity, type UnitSystem } from '../../solver/study/units'
import { openSource, withSession } from './session'
import { formatCount } from './summary'
import { alignColumns, print, printWarning } from './terminal'

export async function check(studyFile: string, { json }: { json?: boolean }): Promise<void> {
  const source = await openSource(studyFile)
  const report = await withSession({}, ({ pool, tools }) => pool.run('check', source, { control: tools().control }))
  if (json) return void console.log(JSON.stringify(report, null, 2))
  report.warnings.forEach(printWarning)
  const rows = report.parts.map(({ name, counts, elements, unknowns, volume }) => [
    name,
    counts.join(' × '),
    formatCount(elements),
    formatCount(unknowns),
    formatQuantity(volume, 'volume', source.study.units as UnitSystem),
  ])
  print(`${studyFile} is ready to run, and needs about ${formatNumber(report.memoryBytes / 2 ** 30, 2)} GB of memory.`)
  if (rows.length > 0) print(`\n${alignColumns([['Part', 'Grid', 'Elements', 'Unknowns', 'Volume'], ...rows])}`)
}
