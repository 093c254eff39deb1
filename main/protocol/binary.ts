import { InputError } from '../../solver/core/errors'

// Plain data with typed arrays, as bytes: "LOADPATH", the length of a JSON text as 32 bits little-endian, that text in
// UTF-8, and the arrays' bytes. In the text, a string that starts with @ stands for what JSON cannot say:
// "@Float32Array:offset:bytes", "@NaN", "@Infinity", "@-Infinity" and "@-0". A true leading @ is doubled.
// Saved runs are in this form, so it may only ever be added to.

const MAGIC = 'LOADPATH'
export const PREFIX_BYTES = MAGIC.length + 4

const ARRAY_TYPES = {
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
}
const arrayTypes = new Map(Object.entries(ARRAY_TYPES))

const damaged = (): InputError => new InputError('The data is cut short, or was not written by Loadpath.')

/** The pieces to write one after another. Arrays are not copied. */
export function encode(value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = []
  const tags = new Map<ArrayBufferView, string>()
  let offset = 0

  function tagOf(array: ArrayBufferView): string {
    const type = Reflect.get(array, Symbol.toStringTag) as string
    if (!arrayTypes.has(type)) throw new Error(`A ${type} cannot be stored.`)
    const tag = `@${type}:${offset}:${array.byteLength}`
    tags.set(array, tag)
    arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength))
    offset += array.byteLength
    return tag
  }

  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
    const item = this[key]
    if (typeof item === 'number') return Object.is(item, -0) ? '@-0' : Number.isFinite(item) ? item : `@${item}`
    if (typeof item === 'string') return item.startsWith('@') ? `@${item}` : item
    if (item instanceof Map || item instanceof Set) throw new Error('Only plain data can be stored.')
    return ArrayBuffer.isView(item) ? (tags.get(item) ?? tagOf(item)) : converted
  })
  const text = new TextEncoder().encode(json)
  const prefix = new Uint8Array(PREFIX_BYTES)
  prefix.set(new TextEncoder().encode(MAGIC))
  new DataView(prefix.buffer).setUint32(MAGIC.length, text.length, true)
  return [prefix, text, ...arrays]
}

/** How many bytes `decodeOutline` needs, given at least the first `PREFIX_BYTES`. */
export function outlineLength(bytes: Uint8Array): number {
  if (bytes.length < PREFIX_BYTES || String.fromCharCode(...bytes.subarray(0, MAGIC.length)) !== MAGIC) throw damaged()
  return PREFIX_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getUint32(MAGIC.length, true)
}

function parse(bytes: Uint8Array, readArray: (tag: string) => unknown): unknown {
  const text = new TextDecoder().decode(bytes.subarray(PREFIX_BYTES, outlineLength(bytes)))
  try {
    return JSON.parse(text, (_key, item: unknown) => {
      if (typeof item !== 'string' || !item.startsWith('@')) return item
      if (item.startsWith('@@')) return item.slice(1)
      return item.includes(':') ? readArray(item) : Number(item.slice(1))
    })
  } catch {
    throw damaged()
  }
}

/** Everything but the typed arrays, which are left out. */
export const decodeOutline = (bytes: Uint8Array): unknown => parse(bytes, () => undefined)

export function decode(bytes: Uint8Array): unknown {
  const body = bytes.subarray(outlineLength(bytes))
  const arrays = new Map<string, unknown>()
  let next = 0
  return parse(bytes, (tag) => {
    if (arrays.has(tag)) return arrays.get(tag)
    const [name, offset, length] = tag.slice(1).split(':')
    const Type = arrayTypes.get(name)
    // Arrays follow each other without overlap, so that damaged data never takes more memory than its size.
    if (!Type || Number(offset) !== next || !(next + Number(length) <= body.length)) throw damaged()
    const own = new Uint8Array(Number(length))
    own.set(body.subarray(next, (next += own.length)))
    arrays.set(tag, new Type(own.buffer))
    return arrays.get(tag)
  })
}
