/** A diagonal pivot is kept unless it is this much smaller than the best, since it fills the least. */
const PIVOT_PREFERENCE = 0.01
const SINGULAR = 1e-15

/** One triangle of the factorization: for each elimination step, a run of indices with complex values. */
class Triangle {
  readonly starts: Int32Array
  readonly indices: Int32Array
  readonly real: Float64Array
  readonly imaginary: Float64Array

  constructor(size: number) {
    const room = (size * (size + 1)) / 2
    this.starts = new Int32Array(size + 1)
    this.indices = new Int32Array(room)
    this.real = new Float64Array(room)
    this.imaginary = new Float64Array(room)
  }

  /** x[index] −= value · (a + ib) over one step's run. */
  scatter(step: number, a: number, b: number, x: Float64Array, y: Float64Array): void {
    const { indices, real, imaginary } = this
    for (let i = this.starts[step], end = this.starts[step + 1]; i < end; i++) {
      const index = indices[i]
      x[index] -= real[i] * a - imaginary[i] * b
      y[index] -= real[i] * b + imaginary[i] * a
    }
  }

  /** x[target] −= Σ value · x[index] over one step's run. */
  gather(step: number, target: number, x: Float64Array, y: Float64Array): void {
    const { indices, real, imaginary } = this
    let a = x[target]
    let b = y[target]
    for (let i = this.starts[step], end = this.starts[step + 1]; i < end; i++) {
      const index = indices[i]
      a -= real[i] * x[index] - imaginary[i] * y[index]
      b -= real[i] * y[index] + imaginary[i] * x[index]
    }
    x[target] = a
    y[target] = b
  }
}

/**
 * Gaussian elimination with row pivoting for the small, mostly empty matrices of a mechanism. It skips zeros, and
 * allocates nothing after it is made. Fill `real` and `imaginary`, row by row, and call `factor`.
 */
export class ComplexLu {
  readonly real: Float64Array
  readonly imaginary: Float64Array
  /** Brings the rows to like size, for the choice of pivots. */
  readonly rowScales: Float64Array
  private readonly lower: Triangle
  /** Each row is divided by its pivot. */
  private readonly upper: Triangle
  private readonly pivotRows: Int32Array
  private readonly inverse: [Float64Array, Float64Array]
  private readonly work: [Float64Array, Float64Array]

  /** With `isReal`, the imaginary part of the matrix must stay zero, and takes no time. */
  constructor(
    readonly size: number,
    private readonly isReal = false,
  ) {
    const vector = (): Float64Array => new Float64Array(size)
    this.real = new Float64Array(size * size)
    this.imaginary = new Float64Array(size * size)
    this.rowScales = vector()
    this.lower = new Triangle(size)
    this.upper = new Triangle(size)
    this.pivotRows = new Int32Array(size)
    this.inverse = [vector(), vector()]
    this.work = [vector(), vector()]
  }

  /** Gives the column at which the matrix proved singular, or −1. */
  factor(columnScales: Float64Array): number {
    const { size, real, imaginary, rowScales, lower, upper, pivotRows } = this
    for (let row = 0; row < size; row++) pivotRows[row] = row
    let lowerEnd = 0
    let upperEnd = 0
    for (let step = 0; step < size; step++) {
      let best = -1
      let largest = 0
      const lowerStart = lowerEnd
      for (let i = step; i < size; i++) {
        const row = pivotRows[i]
        const at = row * size + step
        const magnitude = (Math.abs(real[at]) + Math.abs(imaginary[at])) * rowScales[row]
        if (magnitude === 0) continue
        lower.indices[lowerEnd++] = row
        const merit = row === step ? magnitude / PIVOT_PREFERENCE : magnitude
        if (merit > largest) {
          largest = merit
          best = i
        }
      }
      if (!(largest * columnScales[step] > SINGULAR)) return step
      const pivotRow = pivotRows[best]
      pivotRows[best] = pivotRows[step]
      pivotRows[step] = pivotRow
      lower.indices[lower.indices.indexOf(pivotRow, lowerStart)] = lower.indices[--lowerEnd]

      const first = pivotRow * size
      const squared = real[first + step] ** 2 + imaginary[first + step] ** 2
      const a = (this.inverse[0][step] = real[first + step] / squared)
      const b = (this.inverse[1][step] = -imaginary[first + step] / squared)
      const { indices: columns, real: upperReal, imaginary: upperImaginary } = upper
      const upperStart = upperEnd
      for (let column = step + 1; column < size; column++) {
        const x = real[first + column]
        const y = imaginary[first + column]
        if (x === 0 && y === 0) continue
        columns[upperEnd] = column
        upperReal[upperEnd] = a * x - b * y
        upperImaginary[upperEnd++] = a * y + b * x
      }
      for (let i = lowerStart; i < lowerEnd; i++) {
        const start = lower.indices[i] * size
        const x = (lower.real[i] = real[start + step])
        const y = (lower.imaginary[i] = imaginary[start + step])
        if (this.isReal) for (let j = upperStart; j < upperEnd; j++) real[start + columns[j]] -= x * upperReal[j]
        else
          for (let j = upperStart; j < upperEnd; j++) {
            const at = start + columns[j]
            real[at] -= x * upperReal[j] - y * upperImaginary[j]
            imaginary[at] -= x * upperImaginary[j] + y * upperReal[j]
          }
      }
      lower.starts[step + 1] = lowerEnd
      upper.starts[step + 1] = upperEnd
    }
    return -1
  }

  /** Solves A z = x + iy in place. */
  solve(x: Float64Array, y: Float64Array): void {
    const { size, pivotRows, lower, upper } = this
    const [u, v] = this.work
    const [a, b] = this.inverse
    for (let step = 0; step < size; step++) {
      const row = pivotRows[step]
      u[step] = a[step] * x[row] - b[step] * y[row]
      v[step] = a[step] * y[row] + b[step] * x[row]
      lower.scatter(step, u[step], v[step], x, y)
    }
    for (let step = size - 1; step >= 0; step--) upper.gather(step, step, u, v)
    x.set(u)
    y.set(v)
  }

  /** Solves Aᴴ z = x + iy in place. */
  solveAdjoint(x: Float64Array, y: Float64Array): void {
    const { size, pivotRows, lower, upper } = this
    const [u, v] = this.work
    const [a, b] = this.inverse
    for (let i = 0; i < size; i++) y[i] = -y[i]
    for (let step = 0; step < size; step++) upper.scatter(step, x[step], y[step], x, y)
    for (let step = size - 1; step >= 0; step--) {
      const row = pivotRows[step]
      u[row] = x[step]
      v[row] = y[step]
      lower.gather(step, row, u, v)
      const real = u[row]
      u[row] = a[step] * real - b[step] * v[row]
      v[row] = a[step] * v[row] + b[step] * real
    }
    x.set(u)
    for (let i = 0; i < size; i++) y[i] = -v[i]
  }
}
