import type { Vec3 } from '../../core/vector'
import type { SourceText } from '../deck/deck-lines'
import { forEachLine } from '../encoding/text'
import { LARGEST_COORDINATE } from '../mesh/mesh-builder'
import { lineError, quote } from '../messages'

export const INP_INCLUDE = /^[ \t]*\*include[ \t]*,[ \t]*input[ \t]*=([^\n,]*).*/gim

function splitFields(text: string): string[] {
  const fields = text.includes('"')
    ? (`${text},`.match(/(?:"[^"]*"|[^,])*,/g) ?? []).map((field) => field.slice(0, -1).replaceAll('"', ''))
    : text.split(',')
  for (let i = 0; i < fields.length; i++) fields[i] = fields[i].trim()
  while (fields.at(-1) === '') fields.pop()
  return fields
}

/** One line of data. */
export class Row {
  readonly fields: string[]

  constructor(
    text: string,
    private readonly fileName: string,
    private readonly line: number,
  ) {
    this.fields = splitFields(text)
  }

  fail(reason: string): never {
    throw lineError(this.fileName, this.line, reason)
  }

  word(index: number): string {
    return this.fields[index]?.toUpperCase() ?? ''
  }

  number(index: number, fallback?: number): number {
    const field = this.fields[index]
    if (!field) return fallback ?? this.fail(`value ${index + 1} is missing. Add it.`)
    // Fortran writes exponents with D, and ignores spaces.
    const value = Number(field) || Number(field.replace(/d/i, 'e').replaceAll(' ', ''))
    return Math.abs(value) < LARGEST_COORDINATE
      ? value
      : this.fail(`${quote(field)} is not a usable number. Correct it.`)
  }

  vector(first: number): Vec3 {
    return [this.number(first, 0), this.number(first + 1, 0), this.number(first + 2, 0)]
  }
}

/** Keywords and option names ignore case and spaces. */
const canonical = (name: string): string => name.replace(/\s/g, '').toUpperCase()

/** A keyword line and its data. */
export class Card {
  readonly keyword: string
  /** As it is shown in messages. */
  readonly title: string
  readonly head: Row
  readonly options = new Map<string, string>()
  /** Kept as text until they are read, since a mesh has millions. */
  readonly lines: { text: string; fileName: string; line: number }[] = []

  constructor(text: string, fileName: string, line: number) {
    this.head = new Row(text, fileName, line)
    const [name = '', ...options] = this.head.fields
    this.keyword = canonical(name.slice(1))
    this.title = quote(name.toUpperCase()).slice(1, -1)
    for (const option of options.filter(Boolean)) {
      const [key, ...value] = option.split('=')
      this.options.set(canonical(key), value.join('=').trim())
    }
  }

  /** In upper case. */
  option(name: string): string | undefined {
    return this.options.get(name)?.toUpperCase()
  }

  required(name: string): string {
    return this.options.get(name) || this.head.fail(`${this.title} needs ${name}=. Add it.`)
  }

  *rows(): Generator<Row> {
    for (const { text, fileName, line } of this.lines) {
      const row = new Row(text, fileName, line)
      if (row.fields.length > 0) yield row
    }
  }

  firstRow(): Row {
    return this.rows().next().value ?? this.head.fail(`${this.title} has no data line. Add it.`)
  }
}

export function readCards(texts: SourceText[]): Card[] {
  const cards: Card[] = []
  let head = ''
  for (const { fileName, text, linesBefore } of texts) {
    forEachLine(text, (content, number) => {
      const [trimmed, line] = [content.trim(), linesBefore + number]
      if (trimmed === '' || trimmed.startsWith('**')) return
      const continuesHead =
        head.endsWith(',') && head.length < 4096 && !trimmed.startsWith('*') && trimmed.includes('=')
      if (continuesHead) cards[cards.length - 1] = new Card((head += trimmed), fileName, line)
      else if (trimmed.startsWith('*')) cards.push(new Card((head = trimmed), fileName, line))
      else {
        head = ''
        cards.at(-1)?.lines.push({ text: trimmed, fileName, line })
      }
    })
  }
  return cards
}
