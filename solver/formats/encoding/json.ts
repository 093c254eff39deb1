import { printParseErrorCode, visit } from 'jsonc-parser'
import { InputError, type Warn } from '../../core/errors'
import { checkSize, FILE_LIMITS } from '../limits'
import { quote } from '../messages'
import { decodeText } from './text'

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  PropertyNameExpected: 'a key is missing. Write one in double quotes, or remove the extra comma.',
  ValueExpected: 'a value is missing. Write one, or remove the extra comma.',
  ColonExpected: 'a colon is missing after the key. Add it.',
  CommaExpected: 'a comma is missing before this. Add it.',
  CloseBraceExpected: 'a { is never closed. Add the }.',
  CloseBracketExpected: 'a [ is never closed. Add the ].',
  EndOfFileExpected: 'the file goes on after its last bracket. Remove the rest, or an extra bracket before it.',
  UnexpectedEndOfComment: 'a comment is never closed. Add the */.',
  UnexpectedEndOfString: 'this text is not closed on its line. Add the double quote.',
  InvalidCharacter: 'this text holds a tab or another control character. Remove it.',
  InvalidUnicode: 'a backslash in this text starts no valid escape. In a path, write / or \\\\.',
  InvalidEscapeCharacter: 'a backslash in this text starts no valid escape. In a path, write / or \\\\.',
}

function describeToken(token: string, before: string): string | undefined {
  if (/^\d/.test(token) && /\d,$/.test(before)) return 'this looks like a decimal comma. Write a decimal point.'
  if (/^['‘’“”„]/.test(token)) return `${quote(token)} is in the wrong quotes. Use straight double quotes.`
  if (/^[+\-−.\d]/.test(token) && !/^-?\d+(\.\d+)?$/.test(token)) {
    return `${quote(token)} is not a number as JSON writes it. Write one such as -0.5 or 2.1e5.`
  }
  if (token.trim() === '' && token !== '') return 'this is an unusual space character. Type an ordinary one.'
  return undefined
}

/** JSON with comments and trailing commas. A repeated key is an error, since one of its values would be lost. */
export function readJson(bytes: Uint8Array, fileName: string, warn: Warn): unknown {
  checkSize(bytes.length, FILE_LIMITS.jsonBytes, fileName, 'Keep geometry and long tables in files of their own.')
  // In Asian code pages, half of a letter can look like a backslash.
  let encodingHint = ''
  const warnOfEncoding: Warn = (message) => {
    encodingHint = ' The file is not UTF-8, which may be the cause: save it so.'
    warn(message)
  }
  const text = plainSpaces(decodeText(bytes, fileName, warnOfEncoding))
  if (text.trim() === '') throw new InputError(`${fileName} is empty. Choose another file.`)
  const root: unknown[] = []
  const open: object[] = [root]
  let key = ''

  const refuse = (line: number, column: number, reason: string): never => {
    throw new InputError(`${fileName}, line ${line + 1}, column ${column + 1}: ${reason}${encodingHint}`)
  }
  const store = (value: unknown): void => {
    const parent = open[open.length - 1]
    if (Array.isArray(parent)) parent.push(value)
    // Assigning to "__proto__" would replace the prototype.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true })
  }
  const begin = (container: object, line: number, column: number): void => {
    if (open.length > FILE_LIMITS.nesting) {
      refuse(line, column, `brackets are nested more than ${FILE_LIMITS.nesting} deep. Flatten them.`)
    }
    store(container)
    open.push(container)
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line, column) {
        if (Object.hasOwn(open[open.length - 1], name)) refuse(line, column, `${quote(name)} is given twice. Keep one.`)
        key = name
      },
      onLiteralValue(value, offset, length, line, column) {
        if (value === Infinity || value === -Infinity) {
          refuse(line, column, `${quote(text.slice(offset, offset + length))} is too large. Check the exponent.`)
        }
        store(value)
      },
      onError(code, offset, length, line, column) {
        const token = text.slice(offset, offset + length)
        const fallback = `${quote(token)} is not JSON. Put keys and text in double quotes.`
        const cause = describeToken(token, text.slice(Math.max(0, offset - 2), offset))
        refuse(line, column, cause ?? CAUSES[printParseErrorCode(code)] ?? fallback)
      },
    },
    { allowTrailingComma: true },
  )
  return root[0]
}

/** Text copied from a web page or a mail is indented with no-break spaces. */
function plainSpaces(text: string): string {
  return text.replace(/^[ \t\u00a0]+/gm, (indent) => ' '.repeat(indent.length))
}
