import type { Vec3 } from '../../core/vector'
import type { SourceText } from '../deck/deck-lines'
import { forEachLine } from '../encoding/text'
import { LARGEST_COORDINATE } from '../mesh/mesh-builder'
import { lineError, quote } from '../messages'

export const NASTRAN_INCLUDE = /^[ \t]*include[ \t]+('[^']{1,1000}'|"[^"]{1,1000}"|[^\s'"]+).*/gim

const FIELDS_PER_LINE = 8

/** One bulk data entry. Its fields count from 0 after the name, eight to a small-field line, without continuation marks. */
export class Entry {
  readonly fields: string[] = []

  constructor(
    readonly name: string,
    private readonly fileName: string,
    private readonly line: number,
  ) {}

  /** As it is shown in messages and names. */
  get label(): string {
    return `${this.name} ${this.word(0)}`
  }

  fail(reason: string): never {
    throw lineError(this.fileName, this.line, `${quote(this.label)} ${reason}`)
  }

  word(index: number): string {
    return this.fields[index]?.toUpperCase() ?? ''
  }

  number(index: number, fallback?: number): number {
    const field = this.fields[index]
    if (!field) return fallback ?? this.fail(`lacks its field ${(index % FIELDS_PER_LINE) + 2}. Fill it in.`)
    // To save columns, 1.5E-3 is also written 1.5-3.
    const value = Number(field) || Number(field.replace(/(?<=[\d.])(d|(?=[+-]))/i, 'e'))
    if (Math.abs(value) < LARGEST_COORDINATE) return value
    return this.fail(`has ${quote(field)} for a number. Check that its fields are in their columns.`)
  }

  vector(first: number): Vec3 {
    return [this.number(first, 0), this.number(first + 1, 0), this.number(first + 2, 0)]
  }

  /** The indices of the fields from `first` on that are not blank. */
  filledFrom(first: number): number[] {
    return [...this.fields.keys()].filter((index) => index >= first && this.fields[index] !== '')
  }
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((done, next) => done.padEnd(8 * Math.floor(done.length / 8) + 8) + next)
}

/** The first field, and the data fields: four on a large-field line and eight on others. */
function splitLine(line: string): [string, string[]] {
  const isFree = line.slice(0, 10).includes(',') || /^\s*[+*]?\w*\*?\s*,/.test(line.slice(0, 80))
  const fixed = isFree ? '' : expandTabs(line.slice(0, 80))
  const [first, ...free] = isFree ? line.split(',').map((field) => field.trim()) : [fixed.slice(0, 8).trim()]
  const count = first.includes('*') ? FIELDS_PER_LINE / 2 : FIELDS_PER_LINE
  const width = 64 / count
  // A free-field line may go on past its eighth field, unless what follows is a continuation mark.
  const isLong = free.length > count + 1 || (free.length > count && /^[-\d.]/.test(free[count]))
  const length = isLong ? count * Math.ceil(free.length / count) : count
  return [
    first,
    Array.from({ length }, (_, i) =>
      isFree ? (free[i] ?? '') : fixed.slice(8 + width * i, 8 + width * (i + 1)).trim(),
    ),
  ]
}

export interface NastranFile {
  /** The lines before BEGIN BULK. */
  control: string[]
  entries: Entry[]
}

export function readEntries(texts: SourceText[]): NastranFile {
  const file: NastranFile = { control: [], entries: [] }
  const BEGIN_BULK = /^[ \t]*begin[ \t]+bulk/im
  let section = texts.some(({ text }) => BEGIN_BULK.test(text)) ? 'control' : 'bulk'
  for (const { fileName, text, linesBefore } of texts) {
    forEachLine(text, (content, number) => {
      const line = content.split('$', 1)[0].trimEnd()
      if (line === '' || section === 'end' || /^(#|\/\/)/.test(line)) return
      if (BEGIN_BULK.test(line)) section = 'bulk'
      else if (section === 'control') file.control.push(line.trim())
      else if (/^\s*enddata/i.test(line)) section = 'end'
      else {
        const [first, fields] = splitLine(line)
        if (!/^([+*]|$)/.test(first))
          file.entries.push(new Entry(first.replace('*', '').trim().toUpperCase(), fileName, linesBefore + number))
        for (const field of fields) file.entries.at(-1)?.fields.push(field)
      }
    })
  }
  return file
}
