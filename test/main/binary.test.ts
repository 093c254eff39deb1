import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decode, decodeOutline, encode } from '../../main/protocol/binary'
import { InputError } from '../../solver/core/errors'

const bytesOf = (value) => new Uint8Array(Buffer.concat(encode(value)))

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.double(), fc.string(), fc.constantFrom('@NaN', '@@', '@Uint8Array:0:1', null, true)),
    fc.oneof(fc.uint8Array(), fc.int32Array(), fc.float32Array(), fc.float64Array()),
    fc.array(tie('data'), { maxLength: 4 }),
    fc.dictionary(fc.string(), tie('data'), { maxKeys: 4, noNullPrototype: true }),
  ),
}))

test('plain data comes back exactly, with NaN, infinities and signed zeros', () => {
  fc.assert(
    fc.property(data, (value) => void expect(decode(bytesOf(value))).toEqual(value)),
    { seed: 1, numRuns: 300 },
  )
})

test('an array that is used twice is stored once, and a view brings only its own bytes', () => {
  const view = new Float64Array(1000).subarray(10, 12)
  const bytes = bytesOf({ a: view, b: view })
  const { a, b } = decode(bytes)
  expect(a).toBe(b)
  expect(bytes.length).toBeLessThan(100)
  expect(decodeOutline(bytes.subarray(0, -16))).toEqual({})
})

test('damaged bytes give data or an input error, and cut ones always the error', () => {
  const whole = bytesOf({
    name: 'beam',
    cells: new Int32Array([1, 2, 3]),
    volumeFraction: new Float32Array([0.5, NaN]),
  })
  for (let length = 0; length < whole.length; length++)
    expect(() => decode(whole.subarray(0, length))).toThrow(InputError)
  const mutation = fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
    try {
      decode(whole.with(at, byte))
    } catch (error) {
      expect(error).toBeInstanceOf(InputError)
    }
  })
  fc.assert(mutation, { seed: 2, numRuns: 1000 })
})
