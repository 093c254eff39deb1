import type { SparseVector } from '../../../algebra/types'
import { elementNodes, unravel, type GridMesh } from '../../../core/grid'
import type { Vec3 } from '../../../core/vector'

function gridCoordinates({ grid }: GridMesh, point: Vec3): Vec3 {
  const along = (axis: number): number => (point[axis] - grid.origin[axis]) / grid.spacing[axis]
  return [along(0), along(1), grid.dimension === 3 ? along(2) : 0.5]
}

function elementIn({ grid: { counts }, elementAt }: GridMesh, i: number, j: number, k: number): number {
  const isOutside = i < 0 || j < 0 || k < 0 || i >= counts[0] || j >= counts[1] || k >= counts[2]
  return isOutside ? -1 : elementAt[i + counts[0] * (j + counts[1] * k)]
}

const gap = (at: number, cell: number): number => Math.max(cell - at, at - cell - 1, 0)

/** The element that holds a point, else the nearest within `reach` element sizes, else -1. */
export function elementNear(mesh: GridMesh, point: Vec3, reach: number): number {
  const at = gridCoordinates(mesh, point)
  const ci = Math.floor(at[0])
  const cj = Math.floor(at[1])
  const ck = Math.floor(at[2])
  let nearest = elementIn(mesh, ci, cj, ck)
  if (nearest >= 0) return nearest
  const span = Math.ceil(reach)
  let least = reach
  for (let k = ck - span; k <= ck + span; k++)
    for (let j = cj - span; j <= cj + span; j++)
      for (let i = ci - span; i <= ci + span; i++) {
        const element = elementIn(mesh, i, j, k)
        if (element < 0) continue
        const distance = Math.hypot(gap(at[0], i), gap(at[1], j), gap(at[2], k))
        if (distance < least) [nearest, least] = [element, distance]
      }
  return nearest
}

/** From 0 to 1 along each axis inside the element. */
export function localCoordinates(mesh: GridMesh, element: number, point: Vec3): Vec3 {
  const [x, y, z] = gridCoordinates(mesh, point)
  const [i, j, k] = unravel(mesh.cells[element], mesh.grid.counts)
  return [x - i, y - j, z - k]
}

/** Outside the element they extrapolate, which still keeps a load's force and moment. */
export function shapeFunctions(mesh: GridMesh, element: number, point: Vec3): number[] {
  const local = localCoordinates(mesh, element, point)
  const values = [1]
  for (let axis = 0; axis < mesh.grid.dimension; axis++) {
    for (let corner = 0; corner < 1 << axis; corner++) {
      values[corner + (1 << axis)] = values[corner] * local[axis]
      values[corner] *= 1 - local[axis]
    }
  }
  return values
}

/** Weights on nodes, whose sum with a nodal field is the field at the point. Undefined where there is no material. */
export function pointWeights(mesh: GridMesh, point: Vec3): SparseVector | undefined {
  const element = elementNear(mesh, point, 0.5)
  if (element < 0) return undefined
  return {
    indices: Int32Array.from(elementNodes(mesh, element)),
    values: Float64Array.from(shapeFunctions(mesh, element, point)),
  }
}
