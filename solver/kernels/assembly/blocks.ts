// Dense work on many long vectors, for algebra/dense/block.ts. `table` lists their addresses, and they are whole chunks long.
import { addProduct, doubleAt, integerAt, laneSum, setDouble, taskStart } from './common'

/** The bytes of every vector that stay in the cache together: whole nodes, and no power of two, lest they share its sets. */
const CHUNK: usize = 8 * 1008

function chunkOf(table: usize, index: i32, chunk: i32): usize {
  return <usize>integerAt(table, index) + <usize>chunk * CHUNK
}

/** out[j] = Σᵢ weights[i][j] · vectors[i] in one chunk, for a multiple of 4 results that follow each other in `out`. */
function combineChunk(vectors: usize, count: i32, chunk: i32, weights: usize, results: usize, out: usize): void {
  for (let at: usize = 0; at < CHUNK; at += 32)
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
        const source = chunkOf(vectors, i, chunk) + at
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
      const target = out + result * CHUNK + at
      storeFour(target, a0, a1)
      storeFour(target + CHUNK, b0, b1)
      storeFour(target + 2 * CHUNK, c0, c1)
      storeFour(target + 3 * CHUNK, d0, d1)
    }
}

function storeFour(target: usize, low: v128, high: v128): void {
  v128.store(target, low)
  v128.store(target, high, 16)
}

/** The table has the targets, and then the vectors that they are made of. */
export function combineVectors(
  task: i32,
  tasks: i32,
  chunks: i32,
  table: usize,
  targets: i32,
  count: i32,
  weights: usize,
  scratches: usize,
): void {
  const results = <usize>((targets + 3) & ~3)
  const scratch = scratches + <usize>task * results * CHUNK
  for (let chunk = taskStart(chunks, task, tasks), end = taskStart(chunks, task + 1, tasks); chunk < end; chunk++) {
    combineChunk(table + 4 * targets, count, chunk, weights, results, scratch)
    for (let j = 0, result = scratch; j < targets; j++, result += CHUNK)
      for (let at: usize = 0, target = chunkOf(table, j, chunk); at < CHUNK; at += 16)
        v128.store(target + at, v128.load(result + at))
  }
}

/** For each chunk, the dot products of the first two vectors with each of the others. */
export function dotVectorPairs(task: i32, tasks: i32, chunks: i32, table: usize, count: i32, sums: usize): void {
  for (let chunk = taskStart(chunks, task, tasks), end = taskStart(chunks, task + 1, tasks); chunk < end; chunk++) {
    const first = chunkOf(table, 0, chunk)
    const second = chunkOf(table, 1, chunk)
    for (let i = 2; i < count; i++) {
      const other = chunkOf(table, i, chunk)
      let a0 = f64x2.splat(0)
      let a1 = a0,
        b0 = a0,
        b1 = a0
      for (let at: usize = 0; at < CHUNK; at += 32) {
        const low = v128.load(other + at)
        const high = v128.load(other + at, 16)
        a0 = addProduct(a0, low, v128.load(first + at))
        a1 = addProduct(a1, high, v128.load(first + at, 16))
        b0 = addProduct(b0, low, v128.load(second + at))
        b1 = addProduct(b1, high, v128.load(second + at, 16))
      }
      const pair = 2 * (chunk * (count - 2) + i - 2)
      setDouble(sums, pair, laneSum(f64x2.add(a0, a1)))
      setDouble(sums, pair + 1, laneSum(f64x2.add(b0, b1)))
    }
  }
}

function dotPlaneComponents(first: usize, other: usize, sums: usize): void {
  let x = f64x2.splat(0)
  let y = x
  for (let at: usize = 0; at < CHUNK; at += 16) {
    x = addProduct(x, v128.load64_splat(first + at), v128.load(other + at))
    y = addProduct(y, v128.load64_splat(first + at, 8), v128.load(other + at))
  }
  v128.store(sums, x)
  v128.store(sums, y, 16)
}

function dotSpaceComponents(first: usize, other: usize, sums: usize): void {
  let x = f64x2.splat(0)
  let y = x,
    z = x,
    withZ = x
  let zz = 0.0
  for (let at: usize = 0; at < CHUNK; at += 24) {
    const inPlane = v128.load(other + at)
    x = addProduct(x, v128.load64_splat(first + at), inPlane)
    y = addProduct(y, v128.load64_splat(first + at, 8), inPlane)
    z = addProduct(z, v128.load64_splat(first + at, 16), inPlane)
    withZ = addProduct(withZ, v128.load(first + at), v128.load64_splat(other + at, 16))
    zz += load<f64>(first + at, 16) * load<f64>(other + at, 16)
  }
  v128.store(sums, x)
  v128.store(sums, y, 24)
  v128.store(sums, z, 48)
  setDouble(sums, 2, f64x2.extract_lane(withZ, 0))
  setDouble(sums, 5, f64x2.extract_lane(withZ, 1))
  setDouble(sums, 8, zz)
}

/** For each chunk, the products of each component of the first nodal vector with each of every other. */
export function dotComponents(
  task: i32,
  tasks: i32,
  chunks: i32,
  table: usize,
  count: i32,
  sums: usize,
  dimension: i32,
): void {
  for (let chunk = taskStart(chunks, task, tasks), end = taskStart(chunks, task + 1, tasks); chunk < end; chunk++)
    for (let i = 1; i < count; i++) {
      const own = sums + <usize>(8 * dimension * dimension * (chunk * (count - 1) + i - 1))
      if (dimension === 2) dotPlaneComponents(chunkOf(table, 0, chunk), chunkOf(table, i, chunk), own)
      else dotSpaceComponents(chunkOf(table, 0, chunk), chunkOf(table, i, chunk), own)
    }
}

/** Rows 0 and 1 of a column of a small matrix. */
function columnTop(matrix: usize, column: i32, dimension: i32): v128 {
  return f64x2(doubleAt(matrix, column), doubleAt(matrix, dimension + column))
}

function addMappedChunk(target: usize, source: usize, matrix: usize, dimension: i32): void {
  const byX = columnTop(matrix, 0, dimension)
  const byY = columnTop(matrix, 1, dimension)
  const byZ = columnTop(matrix, dimension - 1, dimension)
  for (let at: usize = 0; at < CHUNK; at += 8 * dimension) {
    const node = source + at
    let change = addProduct(f64x2.mul(byX, v128.load64_splat(node)), byY, v128.load64_splat(node, 8))
    if (dimension === 3) {
      change = addProduct(change, byZ, v128.load64_splat(node, 16))
      const z = laneSum(f64x2.mul(v128.load(matrix, 48), v128.load(node))) + doubleAt(matrix, 8) * doubleAt(node, 2)
      setDouble(target + at, 2, doubleAt(target + at, 2) + z)
    }
    v128.store(target + at, f64x2.add(v128.load(target + at), change))
  }
}

/** Adds to the first nodal vector each of the `count` others, with a small matrix applied at each node. */
export function addMappedVectors(
  task: i32,
  tasks: i32,
  chunks: i32,
  table: usize,
  count: i32,
  matrices: usize,
  dimension: i32,
): void {
  for (let chunk = taskStart(chunks, task, tasks), end = taskStart(chunks, task + 1, tasks); chunk < end; chunk++)
    for (let i = 0, matrix = matrices; i < count; i++, matrix += 8 * dimension * dimension)
      addMappedChunk(chunkOf(table, 0, chunk), chunkOf(table, 1 + i, chunk), matrix, dimension)
}
