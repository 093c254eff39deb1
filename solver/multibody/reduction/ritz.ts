import { Matrix } from 'ml-matrix'
import { dotPairs } from '../../algebra/dense/block'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import { addScaled, dotProduct, scaleInPlace } from '../../core/arrays'
import type { VectorOps } from '../../runtime/vector-ops'

/** A vector that adds less than this fraction of its strain energy to those before it is left out. */
const MIN_NEW_ENERGY = 1e-8
/** Of the largest 1/ω², below which round-off decides. */
const MIN_FLEXIBILITY = 1e-13

/** The stiffness and mass of a growing list of vectors. */
export class RitzSpace {
  readonly vectors: Float64Array[] = []
  private readonly stiffness: number[][] = []
  private readonly mass: number[][] = []

  constructor(private readonly vectorOps: VectorOps) {}

  add(vector: Float64Array, elasticForces: Float64Array, inertiaForces: Float64Array): void {
    this.vectors.push(vector)
    const [stiffness, mass] = dotPairs(this.vectorOps, elasticForces, inertiaForces, this.vectors)
    this.stiffness.push(stiffness)
    this.mass.push(mass)
  }

  truncate(count: number): void {
    for (const list of [this.vectors, this.stiffness, this.mass]) list.length = count
  }

  /** The space's own modes, lowest first: each one's ω², and its weights on the vectors for a modal mass of 1. */
  modes(): { eigenvalues: number[]; columns: number[][] } {
    const { length } = this.vectors
    const full = (lower: number[][]): number[][] =>
      lower.map((_, i) => lower.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]))
    const stiffness = full(this.stiffness)
    const image = (x: Float64Array): Float64Array => Float64Array.from(stiffness, (row) => dotProduct(row, x))
    const units: Float64Array[] = []
    for (let i = 0; i < length; i++) {
      const unit = new Float64Array(length)
      unit[i] = 1
      for (let pass = 0; pass < 2; pass++) {
        const forces = image(unit)
        for (const known of units) addScaled(unit, -dotProduct(known, forces), known)
      }
      const energy = dotProduct(unit, image(unit))
      if (!(energy > MIN_NEW_ENERGY * stiffness[i][i])) continue
      scaleInPlace(unit, 1 / Math.sqrt(energy))
      units.push(unit)
    }
    const basis = new Matrix(units.map((unit) => [...unit]))
    const mass = basis.mmul(new Matrix(full(this.mass))).mmul(basis.transpose())
    const { values, vectors } = symmetricEigen(Matrix.add(mass, mass.transpose()).mul(0.5))
    const eigenvalues = values.map((value) => 1 / Math.max(value, MIN_FLEXIBILITY * values[values.length - 1]))
    const columns = vectors.transpose().mmul(basis).mulColumnVector(eigenvalues.map(Math.sqrt)).to2DArray()
    return { eigenvalues: eigenvalues.reverse(), columns: columns.reverse() }
  }
}
