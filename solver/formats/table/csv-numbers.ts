export type DecimalMark = '.' | ','

const PLAIN_WITH_POINT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/, ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/ }
const LONGEST_NUMBER = 64

/** The cell's value if `mark` is the decimal mark and the other one parts thousands, else NaN. */
export function parseCell(cell: string, mark: DecimalMark): number {
  if (cell.length > LONGEST_NUMBER) return NaN
  if (mark === '.' && PLAIN_WITH_POINT.test(cell)) return Number(cell)
  // Typeset signs and spaces, and the D with which Fortran writes exponents.
  let text = cell
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/(?<=[\d.,])d(?=[+-]?\d)/i, 'e')
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '')
  else if (mark === ',' && text.includes('.')) return NaN
  if (mark === ',') text = text.replace(',', '.')
  return PLAIN_WITH_POINT.test(text) ? Number(text) : NaN
}

export const isNumeric = (cell: string | undefined): boolean =>
  cell !== undefined && !(Number.isNaN(parseCell(cell, '.')) && Number.isNaN(parseCell(cell, ',')))

/** The decimal mark that a cell proves, or `either` when it has two values, as 1,234 does. */
export function markShownBy(cell: string): DecimalMark | 'either' | undefined {
  if (!cell.includes('.') && !cell.includes(',')) return undefined
  const [withPoint, withComma] = [parseCell(cell, '.'), parseCell(cell, ',')]
  if (Number.isNaN(withPoint)) return Number.isNaN(withComma) ? undefined : ','
  return Number.isNaN(withComma) ? '.' : 'either'
}
