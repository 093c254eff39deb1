import { CholeskyDecomposition, Matrix } from 'ml-matrix'
import { dotProduct } from '../../../core/arrays'
import { gaussRule } from '../../../core/quadrature'
import { add, scale, type Dimension, type Vec3 } from '../../../core/vector'
import type { CellMesh } from './cell-mesh'
import { WHOLE_CELL, type CutCell, type Piece } from './cut-cell'
import { measureFragment } from './fragments'
import { momentIndex } from './serendipity'

/** Points in a cell's coordinates. The weights add up to the moment of 1. */
export interface Quadrature {
  points: Vec3[]
  weights: number[]
}

/** By dimension: the degree that is integrated exactly where the points allow it, and how many points are wanted. */
const DEGREE = { 2: 4, 3: 3 }
const WANTED = { 2: 32, 3: 64 }
const MAX_NEWTON_STEPS = 40

function tensorRule(count: number, dimension: Dimension): Quadrature {
  const rule = gaussRule(count)
  const picks = Array.from({ length: count ** dimension }, (_, i) =>
    Array.from({ length: dimension }, (_, axis) => rule[Math.floor(i / count ** axis) % count]),
  )
  return {
    points: picks.map((pick) => [0, 1, 2].map((axis) => 2 * (pick[axis]?.at ?? 0.5) - 1) as Vec3),
    weights: picks.map((pick) => pick.reduce((total, { weight }) => total * weight, 8)),
  }
}

/** The centroid of a piece, and the Cholesky factor of its second moments about that. */
function frameOf({ moments }: Piece, dimension: Dimension): { center: Vec3; spread: number[][] } {
  const steps = [36, 6, 1]
  const center = steps.map((step) => moments[step] / moments[0]) as Vec3
  const covariance = (i: number, j: number): number =>
    moments[steps[i] + steps[j]] / moments[0] - center[i] * center[j] + (i === j ? 1e-8 : 0)
  const axes = steps.slice(0, dimension)
  const factor = new CholeskyDecomposition(
    new Matrix(axes.map((_, i) => axes.map((_, j) => covariance(Math.min(i, j), Math.max(i, j))))),
  )
  return { center, spread: factor.lowerTriangularMatrix.to2DArray() }
}

/** Points of the material, evenly spread through the box that the piece's own shape gives. So a thin wall has many too. */
function candidates(cut: CutCell, piece: Piece, dimension: Dimension): Vec3[] {
  const { center, spread } = frameOf(piece, dimension)
  const index = cut.pieces.indexOf(piece)
  // The steps of Roberts' sequence, from the root of xᵈ⁺¹ = x + 1.
  const root = dimension === 2 ? 1.324717957 : 1.220744085
  const points: Vec3[] = []
  for (let i = 1; i <= 40 * WANTED[dimension] && points.length < WANTED[dimension]; i++) {
    const unit = spread.map((_, axis) => 6 * ((0.5 + i / root ** (axis + 1)) % 1) - 3)
    const point = center.map((x, axis) => (axis < dimension ? x + dotProduct(spread[axis], unit) : 0)) as Vec3
    if (point.every((x) => Math.abs(x) < 1) && cut.pieceAt(point) === index) points.push(point)
  }
  if (points.length > 0) return points
  const { first } = piece.sheets[0]
  return [add(measureFragment(cut.fragments, first).center, scale(cut.normalOf(first), -1e-6))]
}

/** The most even positive weights that give these means of some functions, by Newton's method on the entropy's dual. */
function evenestWeights(values: number[][]): number[] | undefined {
  const size = values[0].length
  const at = (multipliers: number[]): { weights: number[]; total: number } => {
    const weights = values.map((row) => Math.exp(dotProduct(row, multipliers)))
    return { weights, total: weights.reduce((a, b) => a + b) }
  }
  let multipliers = new Array<number>(size).fill(0)
  let state = at(multipliers)
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const weights = state.weights.map((weight) => weight / state.total)
    const [means, hessian] = [
      new Array<number>(size).fill(0),
      Array.from({ length: size }, () => new Array<number>(size).fill(0)),
    ]
    values.forEach((row, k) => {
      for (let i = 0; i < size; i++) {
        means[i] += weights[k] * row[i]
        for (let j = 0; j <= i; j++) hessian[j][i] = hessian[i][j] += weights[k] * row[i] * row[j]
      }
    })
    const factor = new CholeskyDecomposition(new Matrix(hessian))
    if (!factor.isPositiveDefinite()) return undefined
    const direction = factor.solve(Matrix.columnVector(means)).to1DArray()
    const gain = dotProduct(direction, means)
    if (gain < 1e-12) return weights
    for (let length = 1, before = state.total; ; length /= 2) {
      if (length < 1e-3) return undefined
      const trial = multipliers.map((value, i) => value - length * direction[i])
      if (!((state = at(trial)).total < before)) continue
      multipliers = trial
      break
    }
  }
  return undefined
}

function cutRule(cut: CutCell, piece: Piece, dimension: Dimension): Quadrature {
  const points = candidates(cut, piece, dimension)
  const { moments } = piece
  for (let degree = DEGREE[dimension]; degree > 0; degree--) {
    const powers = Array.from({ length: 5 ** dimension }, (_, i): Vec3 => [
      i % 5,
      ((i / 5) | 0) % 5,
      (i / 25) | 0,
    ]).filter(([a, b, c]) => a + b + c > 0 && a + b + c <= degree)
    const offMean = ([x, y, z]: Vec3): number[] =>
      powers.map((power) => x ** power[0] * y ** power[1] * z ** power[2] - moments[momentIndex(power)] / moments[0])
    const weights = evenestWeights(points.map(offMean))
    if (weights) return { points, weights: weights.map((weight) => weight * moments[0]) }
  }
  return { points, weights: points.map(() => moments[0] / points.length) }
}

const rules = new WeakMap<Piece, Quadrature>()

/** For integrands that are no polynomials. Every point is in the material and every weight is positive. */
export function quadratureOf({ pieces, cells, dimension }: CellMesh, element: number): Quadrature {
  const piece = pieces[element]
  if (piece === WHOLE_CELL) return tensorRule(3, dimension)
  if (!rules.has(piece)) rules.set(piece, cutRule(cells[element].cut!, piece, dimension))
  return rules.get(piece)!
}
