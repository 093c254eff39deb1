import type { LowRankTerm, NodalSprings, SparseVector } from './types'

export function dotSparse({ indices, values }: SparseVector, x: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < indices.length; i++) total += values[i] * x[indices[i]]
  return total
}

/** target += factor · vector */
export function addSparse(target: Float64Array, factor: number, { indices, values }: SparseVector): void {
  for (let i = 0; i < indices.length; i++) target[indices[i]] += factor * values[i]
}

export function toSparse(dense: Float64Array): SparseVector {
  const indices: number[] = []
  for (let i = 0; i < dense.length; i++) if (dense[i] !== 0) indices.push(i)
  return { indices: Int32Array.from(indices), values: Float64Array.from(indices, (i) => dense[i]) }
}

/** The term with a square core, less the vectors that play no part in it. The list is empty if none does. */
export function lowRankTerm(vectors: SparseVector[], core: number[][]): LowRankTerm[] {
  const used = [...vectors.keys()].filter((i) => vectors[i].indices.length > 0 && core[i].some((value) => value !== 0))
  if (used.length === 0) return []
  return [
    { vectors: used.map((i) => vectors[i]), core: Float64Array.from(used.flatMap((i) => used.map((j) => core[i][j]))) },
  ]
}

export const diagonalCore = (values: number[]): number[][] =>
  values.map((value, i) => values.map((_, j) => (i === j ? value : 0)))

/** out += terms · x */
export function addLowRankProduct(terms: LowRankTerm[], x: Float64Array, out: Float64Array): void {
  for (const { vectors, core } of terms) {
    const along = vectors.map((vector) => dotSparse(vector, x))
    vectors.forEach((vector, i) => {
      const weight = along.reduce((total, value, j) => total + core[i * along.length + j] * value, 0)
      addSparse(out, weight, vector)
    })
  }
}

/** Sums springs node by node. */
export class SpringAssembly {
  private readonly blocks = new Map<number, Float64Array>()

  constructor(private readonly unknownsPerNode: number) {}

  /** Adds stiffness · direction · directionᵀ at a node. */
  add(node: number, stiffness: number, direction: ArrayLike<number>): void {
    const { unknownsPerNode } = this
    const block = this.blocks.get(node) ?? new Float64Array(unknownsPerNode * unknownsPerNode)
    for (let i = 0; i < block.length; i++) {
      block[i] += stiffness * direction[Math.floor(i / unknownsPerNode)] * direction[i % unknownsPerNode]
    }
    this.blocks.set(node, block)
  }

  get springs(): NodalSprings | undefined {
    if (this.blocks.size === 0) return undefined
    const blocks = Float64Array.from([...this.blocks.values()].flatMap((block) => [...block]))
    return { nodes: Int32Array.from(this.blocks.keys()), blocks }
  }
}
