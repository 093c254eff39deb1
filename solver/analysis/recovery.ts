import { Matrix, solve } from 'ml-matrix'
import type { SparseVector } from '../algebra/types'
import { dotProduct } from '../core/arrays'
import { elementCenter } from '../core/grid'
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../core/vector'
import { triangleCorners } from '../geometry/measure'
import { treeOf } from '../geometry/triangle-tree'
import { elementNear } from '../model/locate'
import { forEachNeighbor } from '../model/pieces'
import type { Structure } from '../model/structure'
import { peakIndex, stressComponents } from './stress'

/** In elements: how far the fit reaches. */
const REACH = 4
/** How many of the most stressed elements near the surface are looked at. */
const CANDIDATES = 200

/** The elements within reach of a point that the material joins to it, so that no fit crosses a slot. */
function elementsAround({ mesh }: Structure, point: Vec3): { element: number; offset: Vec3 }[] {
  const offsetOf = (element: number): Vec3 =>
    scale(subtract(elementCenter(mesh, element), point), 1 / mesh.grid.spacing[0])
  const seen = new Set([elementNear(mesh, point, 2)].filter((element) => element >= 0))
  for (const element of seen) {
    forEachNeighbor(mesh.grid, mesh.cells[element], (cell) => {
      const next = mesh.elementAt[cell]
      if (next >= 0 && !seen.has(next) && norm(offsetOf(next)) < REACH) seen.add(next)
    })
  }
  return [...seen].map((element) => ({ element, offset: offsetOf(element) }))
}

/**
 * Weights on elements, whose sum with centre values is the value at a point: a quadratic, fitted by weighted least
 * squares. Cut elements count less, since their centres say less. Where a wall is too thin to fix a term, it is dropped.
 */
function recoveryWeights(structure: Structure, point: Vec3): SparseVector {
  const { dimension } = structure.part
  const around = elementsAround(structure, point)
  const weights = around.map(
    ({ element, offset }) => structure.share[element] ** 4 * (1 - dot(offset, offset) / REACH ** 2) ** 2,
  )
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  const middle = around.reduce<Vec3>((sum, { offset }, i) => add(sum, scale(offset, weights[i] / total)), [0, 0, 0])
  const termsAt = (offset: Vec3): number[] => {
    const linear = subtract(offset, middle).slice(0, dimension)
    return [1, ...linear, ...linear.flatMap((a, i) => linear.slice(i).map((b) => a * b))]
  }
  const rows = around.map(({ offset }) => termsAt(offset))
  const wanted = termsAt([0, 0, 0])
  const normal = wanted.map((_, i) => wanted.map((_, j) => (i !== j || i === 0 ? 0 : i <= dimension ? 1e-6 : 1e-3)))
  rows.forEach((row, k) => row.forEach((a, i) => row.forEach((b, j) => (normal[i][j] += (weights[k] * a * b) / total))))
  const dual = solve(new Matrix(normal), Matrix.columnVector(wanted)).to1DArray()
  return {
    indices: Int32Array.from(around, ({ element }) => element),
    values: Float64Array.from(rows, (row, k) => (weights[k] / total) * dotProduct(row, dual)),
  }
}

/** Turns the stress at every element centre into the stress components at one point. */
export type Recover = (stress: ArrayLike<number>) => number[]

function recoveryAt(structure: Structure, point: Vec3): Recover {
  const { indices, values } = recoveryWeights(structure, point)
  const width = stressComponents(structure.part.dimension)
  return (stress) =>
    Array.from({ length: width }, (_, c) => values.reduce((sum, w, i) => sum + w * stress[indices[i] * width + c], 0))
}

export const recoverAt = (structure: Structure, stress: Float64Array, point: Vec3): number[] =>
  recoveryAt(structure, point)(stress)

function nearestOnTriangle(point: Vec3, corners: Vec3[]): Vec3 {
  const normal = normalize(cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0])))
  const sides = corners.map((from, i) => ({ from, side: subtract(corners[(i + 1) % 3], from) }))
  if (sides.every(({ from, side }) => dot(cross(side, subtract(point, from)), normal) >= 0)) {
    return subtract(point, scale(normal, dot(subtract(point, corners[0]), normal)))
  }
  return sides
    .map(({ from, side }) =>
      add(from, scale(side, Math.max(0, Math.min(1, dot(subtract(point, from), side) / dot(side, side) || 0)))),
    )
    .reduce((a, b) => (norm(subtract(b, point)) < norm(subtract(a, point)) ? b : a))
}

/** The points of the true surface that lie nearest to an element's centre, one for each face within reach. */
function surfaceNear({ mesh, surface }: Structure, element: number): Vec3[] {
  const { dimension, spacing } = mesh.grid
  const center = elementCenter(mesh, element)
  const from: Vec3 = dimension === 2 ? [center[0], center[1], spacing[2] / 2] : center
  const normalOf = (triangle: number): Vec3 => {
    const [a, b, c] = triangleCorners(surface, triangle)
    return normalize(cross(subtract(b, a), subtract(c, a)))
  }
  const normals: Vec3[] =
    dimension === 2
      ? [
          [0, 0, 1],
          [0, 0, -1],
        ]
      : []
  const points: Vec3[] = []
  // Each step goes on from the last point to a face that looks another way, and so ends on an edge or a corner.
  for (let at = from; points.length < dimension;) {
    const isNew = (triangle: number): boolean => normals.every((normal) => dot(normal, normalOf(triangle)) < 0.5)
    const hit = treeOf(surface).nearest(at, isNew, 1.25 * spacing[0])
    if (!hit) break
    normals.push(normalOf(hit.triangle))
    at = nearestOnTriangle(at, triangleCorners(surface, hit.triangle))
    points.push(dimension === 2 ? [at[0], at[1], 0] : at)
  }
  return points
}

function isNearSurface({ mesh, share }: Structure, element: number): boolean {
  let whole = 0
  forEachNeighbor(mesh.grid, mesh.cells[element], (cell) => (whole += Number(share[mesh.elementAt[cell]] > 0.999)))
  return share[element] <= 0.999 || whole < 2 * mesh.grid.dimension
}

/** The indices of the largest values that are numbers and that `accept` takes, in falling order. */
export function largestIndices(
  values: ArrayLike<number>,
  count: number,
  accept?: (index: number) => boolean,
): number[] {
  const found: number[] = []
  const trim = (): number[] => found.sort((a, b) => values[b] - values[a]).splice(count)
  for (let i = 0, least = -Infinity; i < values.length; i++) {
    if (!(values[i] > least) || accept?.(i) === false) continue
    if (found.push(i) > 4 * count) least = values[trim()[0]]
  }
  trim()
  return found
}

/**
 * The largest measure of recovered stress on the true surface. `field` is that measure at the centres, or NaN.
 * The fit rounds off a sharp notch, so the peak at the centres stands where it is higher.
 */
export function surfacePeak(
  structure: Structure,
  field: ArrayLike<number>,
  measure: (recover: Recover) => number,
  ranking = field,
): { value: number; at: number[] } {
  const candidates = largestIndices(ranking, CANDIDATES, (element) => isNearSurface(structure, element))
  const points = candidates.flatMap((element) => surfaceNear(structure, element))
  const found = points.map((at) => ({ at, value: measure(recoveryAt(structure, at)) }))
  const center = { at: elementCenter(structure.mesh, peakIndex(field)), value: field[peakIndex(field)] }
  const { at, value } = found.reduce((best, each) => (each.value > best.value ? each : best), center)
  return { value, at: at.slice(0, structure.part.dimension) }
}
