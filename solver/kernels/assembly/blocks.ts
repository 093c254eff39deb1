// Dense work on many long vectors, for the eigensolver. `vectors` lists their addresses. Lengths are multiples of 4.
import { addDouble, addProduct, integerAt, laneSum } from './common'

/** out[j] = Σᵢ weights[i][j] · vectors[i], for a multiple of 4 results that follow each other in `out`. */
export function combineVectors(
  _task: i32,
  _tasks: i32,
  bytes: usize,
  vectors: usize,
  count: i32,
  weights: usize,
  results: usize,
  out: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 32)
    for (let result: usize = 0; result < results; result += 4) {
      let a0 = f64x2.splat(0)
      let a1 = a0,
        b0 = a0,
        b1 = a0,
        c0 = a0,
        c1 = a0,
        d0 = a0,
        d1 = a0
      for (let i = 0, row = weights + 8 * result; i < count; i++, row += 8 * results) {
        const source = <usize>integerAt(vectors, i) + at
        const low = v128.load(source)
        const high = v128.load(source, 16)
        let weight = v128.load64_splat(row)
        a0 = addProduct(a0, weight, low)
        a1 = addProduct(a1, weight, high)
        weight = v128.load64_splat(row, 8)
        b0 = addProduct(b0, weight, low)
        b1 = addProduct(b1, weight, high)
        weight = v128.load64_splat(row, 16)
        c0 = addProduct(c0, weight, low)
        c1 = addProduct(c1, weight, high)
        weight = v128.load64_splat(row, 24)
        d0 = addProduct(d0, weight, low)
        d1 = addProduct(d1, weight, high)
      }
      const target = out + result * bytes + at
      storeFour(target, a0, a1)
      storeFour(target + bytes, b0, b1)
      storeFour(target + 2 * bytes, c0, c1)
      storeFour(target + 3 * bytes, d0, d1)
    }
}

function storeFour(target: usize, low: v128, high: v128): void {
  v128.store(target, low)
  v128.store(target, high, 16)
}

/** Adds the dot products of the first two vectors with each of the others to a pair of `sums`. */
export function dotVectorPairs(_task: i32, _tasks: i32, bytes: usize, vectors: usize, count: i32, sums: usize): void {
  const first = <usize>integerAt(vectors, 0)
  const second = <usize>integerAt(vectors, 1)
  for (let i = 2; i < count; i++, sums += 16) {
    const other = <usize>integerAt(vectors, i)
    let a0 = f64x2.splat(0)
    let a1 = a0,
      b0 = a0,
      b1 = a0
    for (let at: usize = 0; at < bytes; at += 32) {
      const low = v128.load(other + at)
      const high = v128.load(other + at, 16)
      a0 = addProduct(a0, low, v128.load(first + at))
      a1 = addProduct(a1, high, v128.load(first + at, 16))
      b0 = addProduct(b0, low, v128.load(second + at))
      b1 = addProduct(b1, high, v128.load(second + at, 16))
    }
    addDouble(sums, laneSum(f64x2.add(a0, a1)))
    addDouble(sums + 8, laneSum(f64x2.add(b0, b1)))
  }
}
