import { describe, expect, test } from 'vitest'
import { readJson } from '../../../solver/formats/encoding/json'
import { decodeText } from '../../../solver/formats/encoding/text'
import { fileStem, safeFileName } from '../../../solver/formats/file-name'
import { bytesOf, utf16 } from './samples'

describe('text', () => {
  const text = '{ "Träger": "梁 😀" }\nend\n'
  const utf32 = new Uint8Array(Uint32Array.from([...`\ufeff${text}`], (sign) => sign.codePointAt(0)).buffer)
  test.each([
    ['UTF-8 with two marks', bytesOf(`\ufeff\ufeff${text}`)],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['UTF-16 without a mark', utf16(text)],
    ['big-endian UTF-16', Buffer.from(utf16(`\ufeff${text}`)).swap16()],
    ['UTF-32', utf32],
    ['Windows lines and a DOS end mark', bytesOf(`${text.replaceAll('\n', '\r\n')}\x1a`)],
    ['old Macintosh lines', bytesOf(text.replaceAll('\n', '\r'))],
  ])('%s reads like plain UTF-8', (_, bytes) => {
    expect(decodeText(bytes, 'a.txt', expect.unreachable)).toBe(text)
  })

  test('one stray byte does not spoil the rest of a UTF-8 file', () => {
    const warnings = []
    const bytes = Buffer.concat([bytesOf('Träger für Öl\n'), Buffer.of(0xe9)])
    expect(decodeText(bytes, 'a.txt', (warning) => warnings.push(warning))).toBe('Träger für Öl\n\ufffd')
    expect(warnings).toEqual([expect.stringContaining('line 2')])
  })

  test('a legacy code page is read with a warning, or as named without one', () => {
    const bytes = Uint8Array.of(0x61, 0x0a, 0x80, 0xe4)
    const warnings = []
    expect(decodeText(bytes, 'a.txt', (warning) => warnings.push(warning))).toBe('a\n€ä')
    expect(warnings).toEqual([expect.stringContaining('line 2 has "€ä"')])
    expect(decodeText(bytes, 'a.txt', expect.unreachable, 'windows-1251')).toBe('a\nЂд')
    expect(() => decodeText(bytes, 'a.txt', expect.unreachable, 'klingon')).toThrow(/encoding "klingon"/)
  })
})

describe('JSON', () => {
  const read = (text) => readJson(bytesOf(text), 's.json', expect.unreachable)

  test('takes comments and trailing commas', () => {
    expect(read('// note\n{ "a": [1, 2e3,], /* b */ "b": { "c": null, }, }')).toEqual({ a: [1, 2000], b: { c: null } })
  })

  test('keeps __proto__ as data', () => {
    const value = read('{ "__proto__": { "polluted": 1 } }')
    expect(Object.keys(value)).toEqual(['__proto__'])
    expect(value.polluted).toBeUndefined()
  })

  test.each([
    ['{\n  "a": 1\n  "b": 2 }', 's.json, line 3, column 3: a comma is missing'],
    ['{ "a": 1, "a": 2 }', 'column 11: "a" is given twice'],
    ['{ "a": 0,3 }', 'decimal comma'],
    ['{ "a": .3 }', 'not a number as JSON writes it'],
    ['{ “a”: 1 }', 'wrong quotes'],
    ['{ "file": "C:\\parts\\a.stl" }', 'In a path, write /'],
    ['{ "a": 1e999 }', 'too large'],
    ['['.repeat(100_000), 'nested more than 64 deep'],
    [' \n', 'is empty'],
  ])('says what is wrong (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message)
  })
})

test('names become file names that stay in their folder', () => {
  const names = ['../../etc/passwd', 'a\\b:c*?', 'CON', 'lpt1.txt', 'Кронштейн 支架', 'end. ', '', '-rf', 'a\u202egnp']
  expect(names.map(safeFileName)).toEqual([
    '___.._etc_passwd',
    'a_b_c__',
    '_CON',
    '_lpt1.txt',
    'Кронштейн 支架',
    'end',
    '_',
    '_rf',
    'a_gnp',
  ])
  expect(safeFileName('😀'.repeat(200))).toBe('😀'.repeat(45))
  expect(fileStem('C:\\parts/v1.2/arm.v3.STEP')).toBe('arm.v3')
})
