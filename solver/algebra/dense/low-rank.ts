import { Matrix, solve } from 'ml-matrix'
import { addScaled, dotProduct } from '../../core/arrays'
import type { LowRankTerm } from '../types'

/** A negative term may cancel springs exactly. Stopping just short of that keeps round-off from overshooting. */
const CORE_FRACTION = 1 - 1e-12

/** The symmetric term Σᵢⱼ coreᵢⱼ vᵢ vⱼᵀ, with dense vectors. */
export class DenseLowRank {
  constructor(
    readonly vectors: Float64Array[],
    readonly core: number[][],
  ) {}

  /** Gathers terms into one, on vectors of `length`. Unknowns whose index is negative are left out. */
  static from(terms: LowRankTerm[], length: number, indexOf: (unknown: number) => number): DenseLowRank {
    const rank = terms.reduce((total, term) => total + term.vectors.length, 0)
    const joined = new DenseLowRank([], [])
    for (const { vectors, core } of terms) {
      const first = joined.vectors.length
      vectors.forEach(({ indices, values }, row) => {
        const vector = new Float64Array(length)
        indices.forEach((unknown, i) => {
          if (indexOf(unknown) >= 0) vector[indexOf(unknown)] += values[i]
        })
        const entries = new Array<number>(rank).fill(0)
        vectors.forEach((_, column) => (entries[first + column] = CORE_FRACTION * core[row * vectors.length + column]))
        joined.vectors.push(vector)
        joined.core.push(entries)
      })
    }
    return joined
  }

  /** out += factor · (this term) x */
  addProduct(out: Float64Array, factor: number, x: Float64Array): void {
    const amounts = this.vectors.map((vector) => dotProduct(vector, x))
    this.vectors.forEach((vector, row) => addScaled(out, factor * dotProduct(this.core[row], amounts), vector))
  }

  /** The term W of Woodbury's identity (B + this)⁻¹ = B⁻¹ − W, given a way to apply B⁻¹ in place. */
  inverseCorrection(solveBase: (vectors: Float64Array[]) => void): DenseLowRank {
    if (this.vectors.length === 0) return this
    const solved = this.vectors.map((vector) => vector.slice())
    solveBase(solved)
    const core = new Matrix(this.core)
    const gram = new Matrix(this.vectors.map((vector) => solved.map((other) => dotProduct(vector, other))))
    const middle = solve(core.mmul(gram).add(Matrix.eye(solved.length)), core)
    return new DenseLowRank(solved, Matrix.add(middle, middle.transpose()).div(2).to2DArray())
  }
}

/** Applies (factored matrix + low-rank term)⁻¹ in place, given the factor's solve and the term's inverse correction. */
export function solveCorrected(vector: Float64Array, solveInPlace: () => void, correction: DenseLowRank): void {
  const load = correction.vectors.length > 0 ? vector.slice() : vector
  solveInPlace()
  correction.addProduct(vector, -1, load)
}
