export const range = (count) => Array.from({ length: count }, (_, i) => i)
export const bit = (mask, axis) => (mask >> axis) & 1
export const bitCount = (mask) => bit(mask, 0) + bit(mask, 1) + bit(mask, 2)

/** Writes straight-line SIMD code. A value is the name of a local, or null for a zero that needs no code. */
export class Emitter {
  #lines = []
  #known = new Map()
  #count = 0

  /** @param {'f32x4' | 'f64x2'} shape */
  constructor(shape) {
    this.shape = shape
  }

  line(text) {
    this.#lines.push(text)
  }

  /** Names an expression. One that was met before is not computed again. */
  value(expression) {
    if (!this.#known.has(expression)) this.#known.set(expression, this.#name(expression))
    return this.#known.get(expression)
  }

  #name(expression) {
    this.line(`const value${this.#count} = ${expression}`)
    return `value${this.#count++}`
  }

  /** Loads afresh each time: that is cheaper than holding a register, and sees stores. */
  load(address, offset = 0) {
    return this.#name(offset < 0 ? `v128.load(${address} - ${-offset})` : `v128.load(${address}, ${offset})`)
  }

  store(address, offset, value) {
    this.line(`v128.store(${address}, ${value}, ${offset})`)
  }

  accumulate(address, offset, value) {
    this.store(address, offset, this.add(this.load(address, offset), value))
  }

  scale(value, factor) {
    return factor === 1 ? value : this.multiply(value, `${this.shape}.splat(${factor})`)
  }

  /** The lanes that start `lanes` into `low` and run on into `high`. */
  window(low, high, lanes) {
    return this.call('shuffle', low, high, ...range(this.shape === 'f32x4' ? 4 : 2).map((lane) => lane + lanes))
  }

  call(operation, ...operands) {
    return this.value(`${this.shape}.${operation}(${operands.join(', ')})`)
  }

  add(a, b) {
    return a && b ? this.call('add', a, b) : (a ?? b ?? null)
  }

  subtract(a, b) {
    if (!b) return a ?? null
    return a ? this.call('sub', a, b) : this.call('neg', b)
  }

  multiply(a, b) {
    return a && b ? this.call('mul', a, b) : null
  }

  sum(values) {
    return values.reduce((total, value) => this.add(total, value), null)
  }

  /**
   * The Walsh–Hadamard transform along the given axes: corner values to the coefficients of 1, x, y, xy, …
   * Bit a of a mode's number says that it varies along axis a. It is not normalized.
   */
  toModes(corners, axes) {
    return this.#butterflies(corners, axes, (low, high) => [this.add(high, low), this.subtract(high, low)])
  }

  /** The transpose of `toModes`. */
  toCorners(modes, axes) {
    return this.#butterflies(modes, axes, (even, odd) => [this.subtract(even, odd), this.add(even, odd)])
  }

  #butterflies(input, axes, butterfly) {
    const values = [...input]
    for (const axis of axes)
      for (const low of range(values.length).filter((index) => !bit(index, axis))) {
        const high = low | (1 << axis)
        ;[values[low], values[high]] = butterfly(values[low], values[high])
      }
    return values
  }

  toString() {
    return this.#lines.join('\n')
  }
}
