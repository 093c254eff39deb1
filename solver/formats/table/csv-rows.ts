import Papa from 'papaparse'
import { forEachLine } from '../encoding/text'
import { isNumeric } from './csv-numbers'

/** A space stands for any run of spaces and tabs. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' '

export interface Row {
  line: number
  /** Trimmed, and without empty cells at the end. */
  cells: string[]
  /** The row started with #, % or //, which is not in its first cell. */
  isComment: boolean
}

const COMMENT_MARK = /^(#|%(?=.)|\/\/)+\s*/

function toRow(line: number, cells: string[]): Row {
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim()
  while (cells.at(-1) === '') cells.pop()
  const isComment = cells.length > 0 && COMMENT_MARK.test(cells[0]) && !/^#[A-Z/0]+[!?]$|^#N\/A$/.test(cells[0])
  if (isComment) cells[0] = cells[0].replace(COMMENT_MARK, '')
  return { line, cells, isComment }
}

function spacedRow(line: number, text: string): Row {
  const trimmed = text.trim()
  const words = trimmed.replace(COMMENT_MARK, '').match(/"[^"]*"|[^ \t]+/g) ?? []
  const cells: string[] = []
  const isUnitRow = /^[[(]/.test(words[0] ?? '')
  for (const word of words) {
    // The unit in "Time [s]" belongs to the name before it, unless the whole row is units.
    if (/^[[(]/.test(word) && !isUnitRow) cells[cells.length - 1] += ` ${word}`
    else cells.push(word.replace(/^"(.*)"$/, '$1'))
  }
  // Aligned columns may have names of several words.
  const aligned = trimmed.replace(COMMENT_MARK, '').split(/[ \t]{2,}|\t/)
  const isAligned = aligned.length > 1 && !trimmed.includes('"') && !cells.some(isNumeric)
  return { line, cells: isAligned ? aligned : cells, isComment: COMMENT_MARK.test(trimmed) }
}

/** Calls `take` with each row that is not blank, without keeping them. */
export function forEachRow(text: string, delimiter: Delimiter, take: (row: Row) => void): void {
  if (delimiter === ' ') {
    return forEachLine(text, (content, line) => {
      const row = spacedRow(line, content)
      if (row.cells.length > 0) take(row)
    })
  }
  let line = 1
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // Its fast mode splits the whole text into lines at once.
    fastMode: false,
    step({ data }) {
      const first = line++
      for (const cell of data) if (cell.includes('\n')) line += cell.split('\n').length - 1
      const row = toRow(first, data)
      if (row.cells.length > 0) take(row)
    },
  })
}

export interface Layout {
  delimiter: Delimiter
  /** The positions of the cells that hold numbers. */
  numberColumns: number[]
  /** The cells in a row of values. */
  width: number
}

const SAMPLE_LINES = 1000
const SAMPLE_CHARACTERS = 1_000_000

/** The arrangement of numbers that most of the first rows share, and how many rows and numbers it accounts for. */
function commonLayout(sample: string, delimiter: Delimiter): Layout & { rows: number } {
  const layouts = new Map<string, Layout & { rows: number }>()
  forEachRow(sample, delimiter, ({ cells, isComment }) => {
    const numberColumns = isComment ? [] : cells.flatMap((cell, i) => (isNumeric(cell) ? [i] : []))
    const layout = layouts.get(numberColumns.join()) ?? { delimiter, numberColumns, width: 0, rows: 0 }
    layouts.set(numberColumns.join(), { ...layout, width: Math.max(layout.width, cells.length), rows: layout.rows + 1 })
  })
  const weight = ({ rows, numberColumns }: Layout & { rows: number }): number => rows * numberColumns.length ** 2
  const none = { delimiter, numberColumns: [], width: 0, rows: 0 }
  return [...layouts.values()].reduce((best, layout) => (weight(layout) >= weight(best) ? layout : best), none)
}

/** Commas and spaces also occur inside numbers, so each counts only when no surer delimiter gives a table. */
export function detectLayout(text: string, delimiter?: Delimiter): Layout {
  const sample = text.slice(0, SAMPLE_CHARACTERS).split('\n', SAMPLE_LINES).join('\n')
  if (delimiter) return commonLayout(sample, delimiter)
  const layouts = (['\t', ';', '|', ',', ' '] as const).map((candidate) => commonLayout(sample, candidate))
  const tables = layouts.filter(({ numberColumns }) => numberColumns.length > 1)
  const mostRows = Math.max(...tables.map(({ rows }) => rows))
  const likely = tables.filter(({ rows }) => 2 * rows > mostRows)
  // With spaces between decimal commas, as in "0,5 1,5", the commas leave cells that are not numbers.
  const spaced = likely.find((layout) => layout.delimiter === ' ' && layout.numberColumns.length === layout.width)
  const chosen = likely[0] ?? layouts.find(({ numberColumns }) => numberColumns.length > 0) ?? layouts[0]
  return spaced && chosen.delimiter === ',' && chosen.numberColumns.length < chosen.width ? spaced : chosen
}
