import type { Address, Arena } from '../kernels/heap'
import { Team } from '../kernels/team'

/** Entries of every vector that stay in the cache together. It is no power of two, lest they all share its sets. */
const CHUNK = 1000
/** Vectors beyond this many bytes are plain arrays, which only the computer's memory limits. */
const RESIDENT_BYTES = 3e9

// Blocks have a memory of their own, so that they take no room from the solver. They are bound by memory, not threads.
let blockTeam: Team | undefined
const team = (): Team => (blockTeam ??= new Team())
const residents = new WeakSet<Float64Array>()

/** Lends `work` a source of zeroed vectors that the operations below need not copy. */
export function withBlockVectors<Result>(length: number, work: (create: () => Float64Array) => Result): Result {
  const { heap } = team()
  try {
    return heap.borrow((arena) =>
      work(() => {
        if (heap.bytesInUse + 8 * length > RESIDENT_BYTES) return new Float64Array(length)
        const vector = arena.doubles(length)
        residents.add(vector)
        return vector
      }),
    )
  } finally {
    team().trim()
  }
}

/** Visits the vectors a chunk at a time, with a table of the chunks' addresses. They are padded with zeros to `padded`. */
function forEachChunk(
  vectors: Float64Array[],
  arena: Arena,
  visit: (table: Address, from: number, size: number, padded: number) => void,
): void {
  const length = vectors[0]?.length ?? 0
  const table = arena.integers(vectors.length)
  const copies = arena.heap.doubles(arena.reserve(8 * CHUNK * vectors.length), CHUNK * vectors.length)
  for (let from = 0; from < length; from += CHUNK) {
    const size = Math.min(CHUNK, length - from)
    const padded = 4 * Math.ceil(size / 4)
    vectors.forEach((vector, i) => {
      const isUsable = size === padded && residents.has(vector)
      if (!isUsable)
        copies.fill(0, CHUNK * i + size, CHUNK * i + padded).set(vector.subarray(from, from + size), CHUNK * i)
      table[i] = isUsable ? vector.byteOffset + 8 * from : copies.byteOffset + 8 * CHUNK * i
    })
    visit(table.byteOffset, from, size, padded)
  }
}

/** Two rows: the dot products of `first`, and of `second`, with each of `vectors`. */
export function dotPairs(first: Float64Array, second: Float64Array, vectors: Float64Array[]): [number[], number[]] {
  return team().heap.borrow((arena) => {
    const sums = arena.doubles(2 * vectors.length)
    forEachChunk([first, second, ...vectors], arena, (table, _from, _size, padded) =>
      team().run('dotVectorPairs', 1, 8 * padded, table, 2 + vectors.length, sums.byteOffset),
    )
    return [vectors.map((_, j) => sums[2 * j]), vectors.map((_, j) => sums[2 * j + 1])]
  })
}

/** targets[j] = Σᵢ columns[j][i] · vectors[i]. A target may be one of the vectors. */
export function combine(vectors: Float64Array[], columns: ArrayLike<number>[], targets: Float64Array[]): void {
  team().heap.borrow((arena) => {
    const results = 4 * Math.ceil(columns.length / 4)
    const weights = arena.doubles(vectors.length * results)
    columns.forEach((column, j) => {
      for (let i = 0; i < column.length; i++) weights[i * results + j] = column[i]
    })
    const out = arena.doubles(CHUNK * results)
    forEachChunk(vectors, arena, (table, from, size, padded) => {
      team().run('combineVectors', 1, 8 * padded, table, vectors.length, weights.byteOffset, results, out.byteOffset)
      columns.forEach((_, j) => targets[j].set(out.subarray(j * padded, j * padded + size), from))
    })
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
