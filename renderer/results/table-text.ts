import type { Table } from '../../solver/core/views'
import type { UnitSystem } from '../../solver/study/units'
import { largestOf, showNumber, shownUnit, withUnit } from '../charts/shown-unit'

export interface TableText {
  headings: string[]
  rows: string[][]
  /** Says what was left out. */
  more?: string
}

const MOST_ROWS = 200

export function tableText({ columns }: Table, system: UnitSystem): TableText {
  const units = columns.map(({ quantity, values }) => shownUnit(quantity, system, largestOf(values)))
  const count = Math.max(0, ...columns.map(({ values }) => values.length))
  return {
    headings: columns.map(({ name }, i) => withUnit(name, units[i])),
    rows: Array.from({ length: Math.min(count, MOST_ROWS) }, (_, row) =>
      columns.map(({ values }, i) => showNumber(values[row], units[i])),
    ),
    more: count > MOST_ROWS ? `The first ${MOST_ROWS} of ${count} rows. Export all results for the rest.` : undefined,
  }
}
