import { inverse, Matrix } from 'ml-matrix'
import type { Dimension, Vec3 } from '../../../core/vector'

/** Moments ∫ xᵃ yᵇ zᶜ over a cell from −1 to 1 are kept for powers up to 5, at `momentIndex`. */
export const MOMENT_COUNT = 216
export const momentIndex = ([a, b, c]: Vec3): number => 36 * a + 6 * b + c

const overLine = (power: number): number => (power % 2 === 0 ? 2 / (power + 1) : 0)

export const WHOLE_CELL_MOMENTS = new Float64Array(MOMENT_COUNT).map(
  (_, i) => overLine(Math.floor(i / 36)) * overLine(Math.floor(i / 6) % 6) * overLine(i % 6),
)

/** The quadratic serendipity element, with 8 or 20 nodes. The derivatives of its monomials are among them too. */
export class Serendipity {
  private static readonly made: Serendipity[] = []
  /** Of monomials, and of nodes. */
  readonly count: number
  readonly powers: Vec3[]
  readonly nodes: Vec3[]
  /** Node after node, the factor of each monomial in its shape function. */
  readonly coefficients: Float64Array
  /** Axis after axis, the monomial that each one turns into when it is differentiated. */
  readonly lowered: Int32Array
  /** The moment that each monomial has. That of a product is at the sum. */
  readonly moments: Int32Array
  private readonly nodeIndex = new Int32Array(27).fill(-1)

  static of(dimension: Dimension): Serendipity {
    return (Serendipity.made[dimension] ??= new Serendipity(dimension))
  }

  private constructor(readonly dimension: Dimension) {
    const lattice = Array.from({ length: 3 ** dimension }, (_, i): Vec3 => [i % 3, ((i / 3) | 0) % 3, (i / 9) | 0])
    const withAtMostOne = (value: number): Vec3[] => lattice.filter((all) => all.filter((x) => x === value).length <= 1)
    this.powers = withAtMostOne(2)
    this.count = this.powers.length
    this.nodes = withAtMostOne(1).map(([x, y, z]) => [x - 1, y - 1, dimension === 3 ? z - 1 : 0])
    this.nodes.forEach(([x, y, z], node) => (this.nodeIndex[13 + x + 3 * y + 9 * z] = node))
    const atNodes = new Matrix(this.nodes.map((node) => [...this.monomials(node)]))
    this.coefficients = Float64Array.from(inverse(atNodes).transpose().to1DArray(), (x) => Math.round(8 * x) / 8)
    this.moments = Int32Array.from(this.powers, momentIndex)
    this.lowered = Int32Array.from(
      [36, 6, 1].flatMap((step, axis) =>
        this.powers.map((power, p) => (power[axis] > 0 ? this.moments.indexOf(this.moments[p] - step) : 0)),
      ),
    )
  }

  monomials([x, y, z]: Vec3, out: Float64Array = new Float64Array(this.count)): Float64Array {
    const raised = (value: number, power: number): number => (power === 0 ? 1 : power === 1 ? value : value * value)
    for (let p = 0; p < out.length; p++) {
      const power = this.powers[p]
      out[p] = raised(x, power[0]) * raised(y, power[1]) * raised(z, power[2])
    }
    return out
  }

  shapeFunctions(local: Vec3): Float64Array {
    return combinations(this.coefficients, this.monomials(local))
  }

  /** The node at a point of the cell, or −1. */
  nodeAt([x, y, z]: Vec3): number {
    const isOnLattice = Number.isInteger(x) && Number.isInteger(y) && Number.isInteger(z)
    return isOnLattice ? this.nodeIndex[13 + x + 3 * y + 9 * z] : -1
  }
}

/** The product of each row of a packed matrix with a vector. */
export function combinations(rows: Float64Array, vector: Float64Array): Float64Array {
  const out = new Float64Array(rows.length / vector.length)
  for (let row = 0, at = 0; row < out.length; row++) {
    let total = 0
    for (let p = 0; p < vector.length; p++) total += rows[at++] * vector[p]
    out[row] = total
  }
  return out
}
