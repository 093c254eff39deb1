import { Matrix } from 'ml-matrix'
import type { VectorOps } from '../../runtime/vector-ops'
import { combine, dotPairs } from '../dense/block'
import { orthonormalize, symmetricEigen } from '../dense/symmetric'

export type Operator = (x: Float64Array, out: Float64Array) => void

/** The pencil of L x = θ R x. Both are symmetric, and R is positive definite. */
export interface Pencil {
  left: Operator
  right: Operator
}

/** A new direction counts when its square length outside the space is this fraction: less would amplify round-off. */
const INDEPENDENT = 1e-7

/**
 * The space of LOBPCG: R-orthonormal Ritz vectors, then the directions in which they last moved. It keeps no products
 * of them with L or R, since an element product costs less than carrying one through the basis changes.
 */
export class SearchSpace {
  /** Ascending. Ritz vector i is `vectors[i]`. */
  values: number[] = []
  vectors: Float64Array[] = []
  private projected: number[][] = []
  private readonly unused: Float64Array[] = []
  private readonly products: [Float64Array, Float64Array]

  constructor(
    private readonly vectorOps: VectorOps,
    private readonly pencil: Pencil,
    private readonly create: () => Float64Array,
    private readonly blockSize: number,
  ) {
    this.products = [this.take(), this.take()]
  }

  /** A vector with any content, to hand to `extend` or `giveBack`. */
  take(): Float64Array {
    return this.unused.pop() ?? this.create()
  }

  giveBack(vector: Float64Array): void {
    this.unused.push(vector)
  }

  /** L x and R x, which last until the next call. */
  apply(x: Float64Array): [left: Float64Array, right: Float64Array] {
    this.pencil.left(x, this.products[0])
    this.pencil.right(x, this.products[1])
    return this.products
  }

  /** Forms every product anew from the Ritz vectors, which sheds the round-off that has gathered. */
  restart(): void {
    const ritz = this.vectors.slice(0, this.values.length)
    this.unused.push(...this.vectors.slice(ritz.length))
    this.vectors = []
    this.values = []
    this.projected = []
    this.extend(ritz, [])
  }

  /** One Rayleigh-Ritz step with new directions. The moves of the Ritz vectors listed in `moving` are kept. */
  extend(directions: Float64Array[], moving: number[]): void {
    const known = this.vectors.length
    const all = [...this.vectors, ...directions]
    const left = Matrix.zeros(all.length, all.length)
    const right = Matrix.eye(all.length)
    this.projected.forEach((row, i) => row.forEach((value, j) => left.set(i, j, value)))
    for (let i = known; i < all.length; i++) {
      const [withLeft, withRight] = dotPairs(this.vectorOps, ...this.apply(all[i]), all.slice(0, i + 1))
      for (let j = 0; j <= i; j++) {
        left.set(i, j, withLeft[j]).set(j, i, withLeft[j])
        right.set(i, j, withRight[j]).set(j, i, withRight[j])
      }
    }
    const basis = orthonormalBasis(right, known)
    if (basis.columns === 0) return void this.unused.push(...directions)
    const { values, vectors: ritz } = symmetricEigen(basis.transpose().mmul(left).mmul(basis))
    const count = Math.min(this.blockSize, values.length)
    const kept = [
      ...values.slice(0, count).map((_, j) => Float64Array.from(values, (_, i) => Number(i === j))),
      ...moves(ritz, this.values.length, count, moving),
    ]
    const coefficients = basis.mmul(ritz)
    const columns = kept.map((column) => coefficients.mmul(Matrix.columnVector(column)).to1DArray())
    this.vectors = all.slice(0, kept.length)
    combine(this.vectorOps, all, columns, this.vectors)
    this.unused.push(...all.slice(kept.length))
    this.values = values.slice(0, count)
    this.projected = kept.map((a) => kept.map((b) => values.reduce((sum, value, k) => sum + value * a[k] * b[k], 0)))
  }
}

/** Columns that make the Gram matrix the identity. Its first `known` rows and columns already are. */
function orthonormalBasis(gram: Matrix, known: number): Matrix {
  const fresh = Array.from({ length: gram.rows - known }, (_, i) => known + i).filter((i) => gram.get(i, i) > 0)
  const columns = Array.from({ length: known }, (_, j) => Array.from({ length: gram.rows }, (_, i) => Number(i === j)))
  if (fresh.length > 0) {
    const outside = new Matrix(gram.rows, fresh.length)
    fresh.forEach((index, j) => {
      const scale = 1 / Math.sqrt(gram.get(index, index))
      outside.set(index, j, scale)
      for (let i = 0; i < known; i++) outside.set(i, j, -scale * gram.get(i, index))
    })
    const { values, vectors } = symmetricEigen(outside.transpose().mmul(gram).mmul(outside))
    const turned = outside.mmul(vectors)
    values.forEach((value, j) => {
      if (value > INDEPENDENT) columns.push(turned.getColumn(j).map((entry) => entry / Math.sqrt(value)))
    })
  }
  return columns.length > 0 ? new Matrix(columns).transpose() : new Matrix(gram.rows, 0)
}

/** What the old Ritz vectors hold outside the new ones, in the Ritz basis (Hetmaniuk and Lehoucq). */
function moves(ritz: Matrix, oldCount: number, count: number, moving: number[]): Float64Array[] {
  const steps = moving
    .filter((mode) => mode < count)
    .map((mode) => {
      const step = new Float64Array(ritz.columns)
      for (let j = count; j < step.length; j++) {
        for (let i = 0; i < oldCount; i++) step[j] += ritz.get(i, j) * ritz.get(i, mode)
      }
      return step
    })
  return orthonormalize(steps, 1e-6)
}
