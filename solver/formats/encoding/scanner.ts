import { EXPORT_AGAIN, lineError, quote } from '../messages'
import { decodeName } from './text'

const [LINE_FEED, RETURN, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, NINE] = [...'\n\r +,-.09'].map((c) => c.charCodeAt(0))
const LOWER_CASE_BIT = 0x20
const LOWER_E = 0x65
const EXACT_POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))
const LONGEST_WORD = 256

/** Reads words and numbers straight from bytes: the text of a large mesh is longer than a string can be. */
export class Scanner {
  at = 0

  constructor(
    readonly bytes: Uint8Array,
    readonly fileName: string,
  ) {}

  fail(reason: string): never {
    const { bytes } = this
    let line = 1
    for (let i = 0; i < this.at; i++) {
      if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) line++
    }
    throw lineError(this.fileName, line, reason)
  }

  /** Fails on the next word, which is not the `expected` thing. */
  unexpected(expected: string): never {
    if (!this.hasMore()) this.fail(`the file ends where ${expected} should be, so it was cut short. ${EXPORT_AGAIN}`)
    this.fail(`${quote(this.word())} stands where ${expected} should be. ${EXPORT_AGAIN}`)
  }

  /** Moves to the next word, on whatever line. */
  hasMore(): boolean {
    const { bytes } = this
    let { at } = this
    while (at < bytes.length && bytes[at] <= SPACE) at++
    this.at = at
    return at < bytes.length
  }

  /** Moves to the next word of this line. */
  lineHasMore(): boolean {
    const { bytes } = this
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at]
      if (byte > SPACE) return true
      if (byte === LINE_FEED || byte === RETURN) break
    }
    return false
  }

  /** Passes the next word if it is `keyword`, in either case. */
  take(keyword: string): boolean {
    const { bytes, at } = this
    for (let i = 0; i < keyword.length; i++) {
      if ((bytes[at + i] | LOWER_CASE_BIT) !== (keyword.charCodeAt(i) | LOWER_CASE_BIT)) return false
    }
    if (bytes[at + keyword.length] > SPACE) return false
    this.at += keyword.length
    return true
  }

  skipWord(): void {
    while (this.at < this.bytes.length && this.bytes[this.at] > SPACE) this.at++
  }

  skipLine(): void {
    const { bytes } = this
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++
  }

  word(): string {
    const start = this.at
    this.skipWord()
    return this.textFrom(start)
  }

  restOfLine(): string {
    const start = this.at
    this.skipLine()
    return this.textFrom(start).trim()
  }

  private textFrom(start: number): string {
    return decodeName(this.bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD)))
  }

  /** A finite number that ends at a space or at the byte `stop`. Spaces part the numbers, so a comma is a decimal one. */
  number(stop = SPACE): number {
    this.hasMore()
    const { bytes, at: start } = this
    let at = start
    const sign = bytes[at] === MINUS ? -1 : 1
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++
    let mantissa = 0
    let digits = 0
    let pointAfter = -1
    for (; at < bytes.length; at++) {
      const byte = bytes[at]
      if (byte >= ZERO && byte <= NINE) {
        mantissa = mantissa * 10 + (byte - ZERO)
        digits++
      } else if ((byte === POINT || byte === COMMA) && pointAfter < 0) pointAfter = digits
      else break
    }
    let power = pointAfter < 0 ? 0 : pointAfter - digits
    if (at < bytes.length && (bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      const exponentSign = bytes[++at] === MINUS ? -1 : 1
      if (bytes[at] === MINUS || bytes[at] === PLUS) at++
      let exponent = bytes[at] >= ZERO && bytes[at] <= NINE ? 0 : NaN
      while (bytes[at] >= ZERO && bytes[at] <= NINE) exponent = exponent * 10 + (bytes[at++] - ZERO)
      power += exponentSign * exponent
    }
    if (digits === 0 || at - start > LONGEST_WORD || (bytes[at] > SPACE && bytes[at] !== stop))
      this.unexpected('a number')
    let value: number
    // One operation on two exact operands rounds correctly, so that equal numbers weld however they are spelled.
    if (mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) < EXACT_POWERS_OF_TEN.length) {
      value = sign * (power < 0 ? mantissa / EXACT_POWERS_OF_TEN[-power] : mantissa * EXACT_POWERS_OF_TEN[power])
    } else {
      const text: string = Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, at))
      value = Number(text.replace(',', '.'))
    }
    if (!Number.isFinite(value)) this.unexpected('a number')
    this.at = at
    return value
  }
}
