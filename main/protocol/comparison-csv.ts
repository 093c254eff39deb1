import { writeCsv } from '../../solver/formats/table/csv'
import { unitLabel, type UnitSystem } from '../../solver/study/units'
import type { Comparison } from './types'

/** A name in a cell must not be run as a formula. A number keeps its sign. */
function textCell(text: string): string {
  const isFormula = /^\s*[=+\-@]/.test(text) && !Number.isFinite(Number(text))
  return `"${isFormula ? "'" : ''}${text.replaceAll('"', '""').replace(/\s+/g, ' ')}"`
}

/** The table, with the name and status of each row after its numbers. */
export function comparisonCsv({ table, rows }: Pick<Comparison, 'table' | 'rows'>, units: UnitSystem): string {
  const lines = writeCsv(table, (quantity) => unitLabel(quantity, units))
    .split('\r\n')
    .slice(0, -1)
  const heading = lines.slice(0, lines.length - rows.length).join('\r\n')
  const body = lines
    .slice(-rows.length)
    .map((line, i) => `${line},${textCell(rows[i].label)},${rows[i].status ?? 'failed'}`)
  return `${[`${heading},Label,Status`, ...body].join('\r\n')}\r\n`
}
