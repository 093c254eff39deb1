import { DenseLowRank } from '../dense/low-rank'
import { positionOf, type Layout } from './layout'

/** A low-rank term on some nodes of a level. Each node has three indices in `points` and three values in a vector. */
export interface NodalTerm {
  points: Int32Array
  lowRank: DenseLowRank
}

/** Pᵀ term P */
export function restrictTerm({ points, lowRank }: NodalTerm, coarser: Layout): NodalTerm {
  const indexOfSlot = new Map<number, number>()
  const coarsePoints: number[] = []
  const links: [fine: number, coarse: number, weight: number][] = []
  for (let fine = 0; fine < points.length && lowRank.vectors.length > 0; fine += 3) {
    const [i, j, k] = points.subarray(fine, fine + 3)
    const weight = 0.5 ** ((i & 1) + (j & 1) + (k & 1))
    for (let z = k >> 1; z <= (k + 1) >> 1; z++)
      for (let y = j >> 1; y <= (j + 1) >> 1; y++)
        for (let x = i >> 1; x <= (i + 1) >> 1; x++) {
          const slot = coarser.slot(x, y, z)
          if (!indexOfSlot.has(slot)) indexOfSlot.set(slot, coarsePoints.push(x, y, z) - 3)
          links.push([fine, indexOfSlot.get(slot)!, weight])
        }
  }
  const vectors = lowRank.vectors.map((vector) => {
    const restricted = new Float64Array(coarsePoints.length)
    for (const [fine, coarse, weight] of links)
      for (let c = 0; c < 3; c++) restricted[coarse + c] += weight * vector[fine + c]
    return restricted
  })
  return { points: Int32Array.from(coarsePoints), lowRank: new DenseLowRank(vectors, lowRank.core) }
}

export function termPositions({ points }: NodalTerm, layout: Layout): Int32Array {
  return points.map((_, i) => {
    const first = i - (i % 3)
    return positionOf(layout.slot(points[first], points[first + 1], points[first + 2])) + 4 * (i % 3)
  })
}

function invertSymmetric(block: Float64Array): void {
  // As L D Lᵀ: cofactors would cancel for a stiff oblique spring.
  const [a, b, c, , d, e, , , f] = block
  const [l10, l20] = [b / a, c / a]
  const second = d - l10 * b
  const l21 = (e - l20 * b) / second
  const third = f - l20 * c - l21 * l21 * second
  const corner = l10 * l21 - l20
  const [xy, xz, yz] = [-l10 / second - (corner * l21) / third, corner / third, -l21 / third]
  block.set([
    1 / a + l10 ** 2 / second + corner ** 2 / third,
    xy,
    xz,
    xy,
    1 / second + l21 ** 2 / third,
    yz,
    xz,
    yz,
    1 / third,
  ])
}

/**
 * Springs and low-rank terms S on a few nodes of a level. They may be far stiffer than the elements, so the smoother
 * inverts D + S there exactly, in place of its diagonal D. The kernels know nothing of S: their results are mended here.
 */
export class Attachments {
  private readonly positions: Int32Array
  private readonly diagonal: Float64Array
  private readonly inverseBlocks: Float64Array
  private readonly correction: DenseLowRank
  private readonly saved: Float64Array
  private readonly input: Float64Array
  private readonly output: Float64Array

  constructor(
    private readonly term: NodalTerm,
    layout: Layout,
    inverseDiagonal: Float32Array,
    private readonly springs: Float64Array = new Float64Array(3 * term.points.length),
  ) {
    this.positions = termPositions(term, layout)
    this.diagonal = Float64Array.from(this.positions, (position) => 1 / (inverseDiagonal[position] || 1))
    ;[this.saved, this.input, this.output] = [0, 1, 2].map(() => new Float64Array(this.positions.length))
    this.inverseBlocks = springs.slice()
    this.diagonal.forEach((value, i) => (this.inverseBlocks[3 * i + (i % 3)] += value))
    for (let i = 0; i < springs.length; i += 9) invertSymmetric(this.inverseBlocks.subarray(i, i + 9))
    this.correction = term.lowRank.inverseCorrection((vectors) =>
      vectors.forEach((vector) => this.solveBlocks(vector.slice(), vector)),
    )
  }

  /**
   * What coarser levels should feel: S in series with D, which is D − D (D + S)⁻¹ D. With S itself they would lock, since
   * their shapes cannot give way locally. The transfers on this level do that for them.
   */
  softened(): { springs: Float64Array; term: NodalTerm } {
    const { diagonal, inverseBlocks, correction } = this
    const springs = this.springs.map((_, entry) => {
      const [row, column] = [Math.floor(entry / 3), entry - (entry % 9) + (entry % 3)]
      let total = 0
      for (let c = 0; c < 3; c++) total += inverseBlocks[3 * row + c] * this.springs[column + 3 * c]
      return diagonal[row] * total
    })
    const vectors = correction.vectors.map((vector) => vector.map((value, i) => value * diagonal[i]))
    return { springs, term: { points: this.term.points, lowRank: new DenseLowRank(vectors, correction.core) } }
  }

  /** Keeps keep · x + recall · earlier, which a kernel is about to add a change to. */
  remember(keep: number, x: Float32Array, recall = 0, earlier = x): void {
    const { positions, saved } = this
    for (let i = 0; i < positions.length; i++) saved[i] = keep * x[positions[i]] + recall * earlier[positions[i]]
  }

  /** Turns the change in `out`, which was step · D⁻¹ r, into step · (D + S)⁻¹ (r − S x). */
  mendChange(out: Float32Array, step = 0, x = out): void {
    const { positions, saved, diagonal, input } = this
    for (let i = 0; i < positions.length; i++)
      input[i] = diagonal[i] * (out[positions[i]] - saved[i] + step * x[positions[i]])
    const solved = this.solve()
    for (let i = 0; i < positions.length; i++) out[positions[i]] = saved[i] + solved[i] - step * x[positions[i]]
  }

  /** r ← D (D + S)⁻¹ (r − S x): the transpose of what `mendChange` does to a prolonged correction. */
  softenResidual(residual: Float32Array, x: Float32Array): void {
    const { positions, diagonal, input } = this
    for (let i = 0; i < positions.length; i++) input[i] = residual[positions[i]] + diagonal[i] * x[positions[i]]
    const solved = this.solve()
    for (let i = 0; i < positions.length; i++) residual[positions[i]] = diagonal[i] * (solved[i] - x[positions[i]])
  }

  /** r ← r − S x, for a level whose springs are in its stencils. */
  completeResidual(residual: Float32Array, x: Float32Array): void {
    const { positions, input, output } = this
    for (let i = 0; i < positions.length; i++) input[i] = x[positions[i]]
    this.term.lowRank.addProduct(output.fill(0), 1, input)
    for (let i = 0; i < positions.length; i++) residual[positions[i]] -= output[i]
  }

  private solve(): Float64Array {
    this.solveBlocks(this.input, this.output)
    this.correction.addProduct(this.output, -1, this.input)
    return this.output
  }

  private solveBlocks(load: Float64Array, out: Float64Array): void {
    const blocks = this.inverseBlocks
    for (let node = 0; node < load.length; node += 3)
      for (let i = node; i < node + 3; i++)
        out[i] = blocks[3 * i] * load[node] + blocks[3 * i + 1] * load[node + 1] + blocks[3 * i + 2] * load[node + 2]
  }
}
