import { dotSparse } from './sparse-vectors'
import type { LowRankTerm, SparseVector, SystemMatrix } from './types'

/** The springs and low-rank terms of a system, on the free unknowns and in a method's layout. */
export class SparseTerms {
  private readonly rows: number[] = []
  private readonly columns: number[] = []
  private readonly values: number[] = []
  private readonly lowRank: LowRankTerm[]

  constructor(
    { springs, lowRank = [] }: SystemMatrix,
    unknownsPerNode: number,
    fixed: Uint8Array,
    position: (unknown: number) => number,
  ) {
    springs?.blocks.forEach((value, entry) => {
      const first = unknownsPerNode * springs.nodes[Math.floor(entry / unknownsPerNode ** 2)]
      const [row, column] = [
        first + (Math.floor(entry / unknownsPerNode) % unknownsPerNode),
        first + (entry % unknownsPerNode),
      ]
      if (value === 0 || fixed[row] || fixed[column]) return
      this.rows.push(position(row))
      this.columns.push(position(column))
      this.values.push(value)
    })
    const place = ({ indices, values }: SparseVector): SparseVector => ({
      indices: indices.map(position),
      values: values.map((value, i) => (fixed[indices[i]] ? 0 : value)),
    })
    this.lowRank = lowRank.map(({ vectors, core }) => ({ vectors: vectors.map(place), core: core.slice() }))
  }

  /** Adds their product with x to `out`, and returns x times that product. */
  addProduct(x: Float64Array, out: Float64Array): number {
    const { rows, columns, values } = this
    let energy = 0
    for (let i = 0; i < values.length; i++) {
      const force = values[i] * x[columns[i]]
      out[rows[i]] += force
      energy += force * x[rows[i]]
    }
    for (const { vectors, core } of this.lowRank) {
      const amounts = vectors.map((vector) => dotSparse(vector, x))
      vectors.forEach((vector, row) => {
        const force = amounts.reduce((total, amount, column) => total + core[row * vectors.length + column] * amount, 0)
        for (let i = 0; i < vector.indices.length; i++) out[vector.indices[i]] += force * vector.values[i]
        energy += force * amounts[row]
      })
    }
    return energy
  }
}
