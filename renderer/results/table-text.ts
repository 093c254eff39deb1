import type { Table } from '../../solver/core/views'
import type { UnitSystem } from '../../solver/study/units'
import { largestOf, showNumber, unitOfNamed, withUnit } from '../charts/shown-unit'

export interface TableText {
  headings: string[]
  rows: string[][]
  /** Says what was left out. */
  more?: string
}

const MAX_ROWS = 200

export function tableText({ columns }: Table, system: UnitSystem): TableText {
  const units = columns.map(({ name, quantity, values }) => unitOfNamed(name, quantity, system, largestOf(values)))
  const largest = (quantity: string): number =>
    largestOf(columns.filter((column) => column.quantity === quantity).map(({ values }) => largestOf(values)))
  // Round-off would else fill a table of effective masses with figures like 5.8e-16.
  const floors = columns.map(({ quantity, name }) => (/life|damage|cycles/i.test(name) ? 0 : 1e-12 * largest(quantity)))
  const count = Math.max(0, ...columns.map(({ values }) => values.length))
  return {
    headings: columns.map(({ name }, i) => withUnit(name, units[i])),
    rows: Array.from({ length: Math.min(count, MAX_ROWS) }, (_, row) =>
      columns.map(({ values }, i) => showNumber(Math.abs(values[row]) < floors[i] ? 0 : values[row], units[i])),
    ),
    more: count > MAX_ROWS ? `The first ${MAX_ROWS} of ${count} rows. Export all results for the rest.` : undefined,
  }
}
