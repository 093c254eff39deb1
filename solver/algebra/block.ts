/** Entries of every vector that stay in the cache together. */
const CHUNK = 512

/** Two rows: the dot products of `first`, and of `second`, with each of `vectors`. */
export function dotPairs(first: Float64Array, second: Float64Array, vectors: Float64Array[]): [number[], number[]] {
  const rows: [number[], number[]] = [[], []]
  const last = vectors.length - 1
  for (let j = 0; j <= last; j += 3) {
    const a = vectors[j]
    const b = vectors[Math.min(j + 1, last)]
    const c = vectors[Math.min(j + 2, last)]
    let [a1, a2, b1, b2, c1, c2] = [0, 0, 0, 0, 0, 0]
    for (let i = 0; i < first.length; i++) {
      const x = first[i]
      const y = second[i]
      a1 += a[i] * x
      a2 += a[i] * y
      b1 += b[i] * x
      b2 += b[i] * y
      c1 += c[i] * x
      c2 += c[i] * y
    }
    rows[0].push(a1, b1, c1)
    rows[1].push(a2, b2, c2)
  }
  rows[0].length = rows[1].length = vectors.length
  return rows
}

/** targets[j] = Σᵢ columns[j][i] · vectors[i]. A target may be one of the vectors. */
export function combine(vectors: Float64Array[], columns: ArrayLike<number>[], targets: Float64Array[]): void {
  const width = vectors.length
  const weights = new Float64Array(width * (columns.length + 1))
  columns.forEach((column, j) => weights.set(column, j * width))
  const rows = new Float64Array(CHUNK * width)
  const spare = new Float64Array(2 * CHUNK)
  const length = targets[0]?.length ?? 0
  for (let from = 0; from < length; from += CHUNK) {
    const size = Math.min(CHUNK, length - from)
    for (let k = 0; k < width; k++) rows.set(vectors[k].subarray(from, from + size), k * CHUNK)
    for (let j = 0; j < columns.length; j += 2) {
      combineTwo(rows, width, weights, j * width, spare)
      targets[j].set(spare.subarray(0, size), from)
      targets[j + 1]?.set(spare.subarray(CHUNK, CHUNK + size), from)
    }
  }
}

/** Four entries of two results at a time, so that each load feeds several products. */
function combineTwo(rows: Float64Array, width: number, weights: Float64Array, first: number, out: Float64Array): void {
  for (let i = 0; i < CHUNK; i += 4) {
    let [a0, a1, a2, a3, b0, b1, b2, b3] = [0, 0, 0, 0, 0, 0, 0, 0]
    for (let k = 0, at = i; k < width; k++, at += CHUNK) {
      const a = weights[first + k]
      const b = weights[first + width + k]
      a0 += a * rows[at]
      b0 += b * rows[at]
      a1 += a * rows[at + 1]
      b1 += b * rows[at + 1]
      a2 += a * rows[at + 2]
      b2 += b * rows[at + 2]
      a3 += a * rows[at + 3]
      b3 += b * rows[at + 3]
    }
    out[i] = a0
    out[i + 1] = a1
    out[i + 2] = a2
    out[i + 3] = a3
    out[CHUNK + i] = b0
    out[CHUNK + i + 1] = b1
    out[CHUNK + i + 2] = b2
    out[CHUNK + i + 3] = b3
  }
}

/** Σᵢ weights[i] · vectors[i] */
export function weightedSum(vectors: ArrayLike<number>[], weights: ArrayLike<number>): Float64Array {
  const total = new Float64Array(vectors[0].length)
  vectors.forEach((vector, k) => {
    const weight = weights[k]
    if (weight !== 0) for (let i = 0; i < total.length; i++) total[i] += weight * vector[i]
  })
  return total
}
