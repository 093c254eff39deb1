// Work on many long vectors at once. It is quickest on vectors that are shared in `fields`.
import type { Dimension } from '../../core/vector'
import type { KernelName } from '../../kernels/generated/binary'
import type { Address, Arena } from '../../runtime/heap'
import type { VectorOps } from '../../runtime/vector-ops'

// As in kernels/assembly/blocks.ts.
const CHUNK = 1008
const RESULTS_AT_ONCE = 4
/** Vectors that are not shared are copied this many chunks at a time. */
const SLAB_CHUNKS = 64

interface Slab {
  /** Lists the address of each vector's part. */
  table: Address
  chunks: number
  tasks: number
}

/** Visits the vectors in slabs of whole chunks, the last padded with zeros. The first `written` of them are changed. */
function forEachSlab(
  vectorOps: VectorOps,
  vectors: Float64Array[],
  { written, nanoseconds }: { written: number; nanoseconds: number },
  visit: (slab: Slab, arena: Arena) => void,
): void {
  const { heap } = vectorOps
  const { length } = vectors[0]
  if (vectors.some((vector) => vector.length !== length)) throw new RangeError('Expected vectors of one length.')
  const whole = length - (length % CHUNK)
  const step = vectors.every((vector) => heap.holds(vector)) ? whole : SLAB_CHUNKS * CHUNK
  for (let from = 0, end = 0; from < length; from = end) {
    end = from < whole ? Math.min(whole, from + step) : length
    const chunks = Math.ceil((end - from) / CHUNK)
    heap.borrow((arena) => {
      const parts = vectors.map((vector) => vector.subarray(from, end))
      const staged = parts.map((part) => {
        if (from < whole) return arena.staged(part)
        const padded = arena.doubles(CHUNK)
        padded.set(part)
        return padded
      })
      const table = arena.copyIntegers(staged.map(({ byteOffset }) => byteOffset))
      visit({ table, chunks, tasks: Math.min(chunks, vectorOps.tasksFor(nanoseconds * (end - from))) }, arena)
      for (let i = 0; i < written; i++) if (staged[i] !== parts[i]) parts[i].set(staged[i].subarray(0, end - from))
    })
  }
}

/** Runs a kernel that gives `width` sums for each chunk, and adds those up in order. */
function sumOverChunks(
  vectorOps: VectorOps,
  kernel: KernelName,
  vectors: Float64Array[],
  width: number,
  ...numbers: number[]
): Float64Array {
  const totals = new Float64Array(width)
  forEachSlab(vectorOps, vectors, { written: 0, nanoseconds: 0.2 * width }, ({ table, chunks, tasks }, arena) => {
    const sums = vectorOps.heap.doubles(arena.reserve(8 * width * chunks), width * chunks)
    vectorOps.run(kernel, tasks, chunks, table, vectors.length, sums.byteOffset, ...numbers)
    for (let first = 0; first < sums.length; first += width)
      for (let i = 0; i < width; i++) totals[i] += sums[first + i]
  })
  return totals
}

/** Two rows: the dot products of `first`, and of `second`, with each of `vectors`. */
export function dotPairs(
  vectorOps: VectorOps,
  first: Float64Array,
  second: Float64Array,
  vectors: Float64Array[],
): [number[], number[]] {
  const sums = sumOverChunks(vectorOps, 'dotVectorPairs', [first, second, ...vectors], 2 * vectors.length)
  return [vectors.map((_, j) => sums[2 * j]), vectors.map((_, j) => sums[2 * j + 1])]
}

/** For each nodal vector b of `vectors`: Σₙ firstₙⁱ bₙʲ over the nodes, row by row. */
export function componentProducts(
  vectorOps: VectorOps,
  first: Float64Array,
  vectors: Float64Array[],
  dimension: Dimension,
): Float64Array[] {
  const width = dimension * dimension
  const sums = sumOverChunks(vectorOps, 'dotComponents', [first, ...vectors], width * vectors.length, dimension)
  return vectors.map((_, j) => sums.subarray(width * j, width * (j + 1)))
}

/** targets[j] = Σᵢ columns[j][i] · vectors[i]. A target may be one of the vectors. */
export function combine(
  vectorOps: VectorOps,
  vectors: Float64Array[],
  columns: ArrayLike<number>[],
  targets: Float64Array[],
): void {
  const count = columns.length
  if (count === 0) return
  const results = RESULTS_AT_ONCE * Math.ceil(count / RESULTS_AT_ONCE)
  const weights = new Float64Array(vectors.length * results)
  columns.forEach((column, j) => {
    for (let i = 0; i < column.length; i++) weights[i * results + j] = column[i]
  })
  const work = { written: count, nanoseconds: 0.2 * weights.length }
  forEachSlab(vectorOps, [...targets.slice(0, count), ...vectors], work, ({ table, chunks, tasks }, arena) => {
    const scratch = arena.reserve(8 * CHUNK * results * tasks)
    vectorOps.run('combineVectors', tasks, chunks, table, count, vectors.length, arena.copyDoubles(weights), scratch)
  })
}

/** targetₙ += Σᵢ matrices[i] · vectors[i]ₙ at each node. The matrices are given row by row. */
export function addMapped(
  vectorOps: VectorOps,
  target: Float64Array,
  matrices: number[][],
  vectors: Float64Array[],
  dimension: Dimension,
): void {
  forEachSlab(vectorOps, [target, ...vectors], { written: 1, nanoseconds: vectors.length }, (slab, arena) => {
    const entries = arena.copyDoubles(matrices.flat())
    vectorOps.run('addMappedVectors', slab.tasks, slab.chunks, slab.table, vectors.length, entries, dimension)
  })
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
