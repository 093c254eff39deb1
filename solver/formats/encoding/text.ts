import { InputError, type Warn } from '../../core/errors'
import { checkSize, FILE_LIMITS } from '../limits'
import { lineError, quote } from '../messages'

type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be'

// Node 20 decodes "windows-1252" as Latin-1, which has control codes in place of these.
const WINDOWS_1252_FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte)

/** From the byte-order mark, or else from the zero bytes that Latin letters and digits have in UTF-16. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return 'utf-32le'
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return 'utf-32be'
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le'
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be'
  const pairs = Math.min(bytes.length >> 1, 512)
  let balance = 0
  for (let i = 0; i < pairs; i++) balance += Number(bytes[2 * i + 1] === 0) - Number(bytes[2 * i] === 0)
  if (Math.abs(balance) <= pairs / 2) return undefined
  return balance > 0 ? 'utf-16le' : 'utf-16be'
}

function decodeWide(bytes: Uint8Array, encoding: WideEncoding): string {
  if (encoding === 'utf-16le' || encoding === 'utf-16be') return new TextDecoder(encoding).decode(bytes)
  const view = viewOf(bytes)
  const pieces: string[] = []
  for (let start = 0; start < bytes.length; start += 4096) {
    const codes: number[] = []
    for (let at = start; at + 4 <= Math.min(start + 4096, bytes.length); at += 4) {
      const code = view.getUint32(at, encoding === 'utf-32le')
      codes.push(code > 0x10ffff ? 0xfffd : code)
    }
    pieces.push(String.fromCodePoint(...codes))
  }
  return pieces.join('')
}

function decodeCodePage(bytes: Uint8Array, label: string, fileName: string): string {
  try {
    const decoder = new TextDecoder(label, { fatal: true })
    const text = decoder.decode(bytes)
    if (decoder.encoding !== 'windows-1252') return text
    return text.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252_FROM_0X80[code.charCodeAt(0) - 0x80])
  } catch {
    throw new InputError(`${fileName} cannot be read in the encoding ${quote(label)}. Save the file as UTF-8.`)
  }
}

function lineAt(text: string, offset: number): number {
  let line = 1
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++
  return line
}

/** Lines are numbered from 1. Unlike splitting, this keeps no list of them. */
export function forEachLine(text: string, take: (content: string, line: number) => void): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf('\n', start)
    take(text.slice(start, end < 0 ? undefined : end), line)
    start = end < 0 ? text.length : end + 1
  }
}

/** Drops repeated byte-order marks, and the padding and end-of-file mark of old programs. */
function tidy(text: string): string {
  let end = text.length
  while (end > 0 && (text[end - 1] === '\0' || text[end - 1] === '\x1a')) end--
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n|\r+/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** Legacy code pages seldom form valid UTF-8 by chance, so text that mostly does is UTF-8 with a few stray bytes. */
function decodeFlawedUtf8(bytes: Uint8Array, fileName: string, warn: Warn): string | undefined {
  const text = new TextDecoder().decode(bytes)
  let balance = 0
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 127) balance += text[i] === '\ufffd' ? -2 : 1
  if (balance <= 0) return undefined
  warn(
    `${fileName}, line ${lineAt(text, text.indexOf('\ufffd'))}: a byte that is not UTF-8 was read as "\ufffd". Retype it.`,
  )
  return text
}

/**
 * The text of a file, with every line ending as \n. Bytes that are not Unicode are read in the code page `encoding`,
 * or else as Windows-1252 with a warning, since a file does not say which code page it is in.
 */
export function decodeText(bytes: Uint8Array, fileName: string, warn: Warn, encoding?: string): string {
  checkSize(bytes.length, FILE_LIMITS.textBytes, fileName, 'Leave out what the study does not need.')
  const wide = wideEncoding(bytes)
  const unicode = wide
    ? decodeWide(bytes, wide)
    : (decodeUtf8(bytes) ?? (encoding ? undefined : decodeFlawedUtf8(bytes, fileName, warn)))
  const unmarked = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes
  const text = tidy(unicode ?? decodeCodePage(unmarked, encoding ?? 'windows-1252', fileName))
  if (text.includes('\0')) {
    throw lineError(fileName, lineAt(text, text.indexOf('\0')), 'this is binary data. Save the file as plain text.')
  }
  const doubtful = unicode === undefined && encoding === undefined ? text.search(/[^\n -~\t]/) : -1
  if (doubtful >= 0) {
    const sample = text.slice(Math.max(text.lastIndexOf('\n', doubtful) + 1, doubtful - 15), doubtful + 15)
    warn(
      `${fileName} is not UTF-8 and was read as Western European (Windows-1252), so line ${lineAt(text, doubtful)} ` +
        `has ${quote(sample.split('\n')[0].trim())}. If that is wrong, save the file as UTF-8.`,
    )
  }
  return text
}

/** For formats that are scanned byte by byte: the same text with one byte for each ASCII character, and no mark. */
export function narrowText(bytes: Uint8Array): Uint8Array {
  const wide = wideEncoding(bytes)
  let narrow = wide ? new TextEncoder().encode(decodeWide(bytes.subarray(0, FILE_LIMITS.meshBytes), wide)) : bytes
  while (startsWith(narrow, 0xef, 0xbb, 0xbf)) narrow = narrow.subarray(3)
  return narrow
}

/** The first few characters of a file, to tell its format by. */
export const peekText = (bytes: Uint8Array): string => new TextDecoder().decode(narrowText(bytes.subarray(0, 2048)))

/** A name inside a file that is scanned byte by byte. No number depends on it, so a wrong code page does no harm. */
export const decodeName = (bytes: Uint8Array): string => decodeUtf8(bytes) ?? decodeCodePage(bytes, 'windows-1252', '')

export const encodeText = (text: string): Uint8Array => new TextEncoder().encode(text)

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    joined.set(piece, at)
    at += piece.length
  }
  return joined
}

/** Encodes lines in batches, since a large file does not fit in one string. */
export function encodeLines(lines: Iterable<string>): Uint8Array {
  const pieces: Uint8Array[] = []
  let batch = ''
  for (const line of lines) {
    batch += `${line}\n`
    if (batch.length < 65_536) continue
    pieces.push(encodeText(batch))
    batch = ''
  }
  return joinBytes([...pieces, encodeText(batch)])
}
