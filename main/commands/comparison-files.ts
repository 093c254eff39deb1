import { join } from 'node:path'
import { writeCsv } from '../../solver/formats/csv'
import { unitLabel, type UnitSystem } from '../../solver/study/units'
import type { Content } from '../storage/atomic'
import { encodeRecord, RECORD_EXTENSION, type ComparisonRecord } from '../storage/records'
import { publishFiles } from '../storage/result-folder'
import { describeComparison } from './summary'
import { EXIT_CODES, print, printWarning } from './terminal'

/** A name in a cell must not be run as a formula. A number keeps its sign. */
function textCell(text: string): string {
  const isFormula = /^\s*[=+\-@]/.test(text) && !Number.isFinite(Number(text))
  return `"${isFormula ? "'" : ''}${text.replaceAll('"', '""').replace(/\s+/g, ' ')}"`
}

/** The table, with the name and status of each row after its numbers. */
export function comparisonCsv({ table, rows }: Pick<ComparisonRecord, 'table' | 'rows'>, units: UnitSystem): string {
  const lines = writeCsv(table, (quantity) => unitLabel(quantity, units))
    .split('\r\n')
    .slice(0, -1)
  const heading = lines.slice(0, lines.length - rows.length).join('\r\n')
  const body = lines
    .slice(-rows.length)
    .map((line, i) => `${line},${textCell(rows[i].label)},${rows[i].status ?? 'failed'}`)
  return `${[`${heading},Label,Status`, ...body].join('\r\n')}\r\n`
}

export interface Reporting {
  folder: string
  /** Above the rows' labels. */
  heading: string
  /** The first column to print. */
  firstColumn: number
  chart?: string
  quiet?: boolean
}

/** Writes and prints the outcome of a sweep or a comparison, and sets the exit code. */
export function reportComparison(
  record: ComparisonRecord,
  { folder, heading, firstColumn, chart, quiet }: Reporting,
): void {
  const { kind, rows, table } = record
  const units = record.study.units as UnitSystem
  const files = new Map<string, Content>([[`${kind}.csv`, comparisonCsv(record, units)]])
  if (chart) files.set(`${kind}.svg`, chart)
  files.set(kind + RECORD_EXTENSION, encodeRecord(join(folder, kind + RECORD_EXTENSION), record))
  publishFiles(folder, files).forEach(printWarning)
  const text = describeComparison(heading, rows, table.columns.slice(firstColumn), units)
  if (!quiet) print(`${text}\n\nWrote ${[...files.keys()].join(', ')} and a folder for each row to ${folder}`)
  if (rows.some(({ problem }) => problem)) process.exitCode = EXIT_CODES.failed
  else if (rows.some(({ status }) => status === 'infeasible')) process.exitCode = EXIT_CODES.infeasible
}
