import { buildGridMesh, cornerCount, cornerNode, type Grid, type GridMesh } from '../../../solver/core/grid'
import { vec3At, type Vec3 } from '../../../solver/core/vector'
import { elementNear, shapeFunctions } from '../../../solver/fem/discretizations/grid/locate'
import type { DisplayMesh } from '../../viewport/drawing/scene'
import { memo } from '../../viewport/memo'
import type { MeshValues } from './contour'

export const gridMeshOf = memo((cells: Int32Array, grid: Grid): GridMesh => buildGridMesh(grid, cells))

/** In element sizes: how far a point of a drawn surface may lie from the mesh that was analysed. */
const REACH = 3

/** For each point, the element that it moves with, or -1, and the weights of that element's nodes. */
function placeInMesh(positions: ArrayLike<number>, mesh: GridMesh): { elements: Int32Array; weights: Float32Array } {
  const corners = cornerCount(mesh.grid)
  const elements = new Int32Array(positions.length / 3)
  const weights = new Float32Array(corners * elements.length)
  for (let i = 0; i < elements.length; i++) {
    const point = vec3At(positions, i)
    elements[i] = elementNear(mesh, point, 1)
    if (elements[i] < 0) elements[i] = elementNear(mesh, point, REACH)
    if (elements[i] >= 0) weights.set(shapeFunctions(mesh, elements[i], point), corners * i)
  }
  return { elements, weights }
}

const placeVertices = memo(placeInMesh)

/** A nodal vector at some points, as three numbers each. */
export function displacementsAt(positions: ArrayLike<number>, mesh: GridMesh, nodal: Float32Array): Float32Array {
  const { elements, weights } = placeVertices(positions, mesh)
  const { dimension } = mesh.grid
  const corners = cornerCount(mesh.grid)
  const moved = new Float32Array(positions.length)
  for (let i = 0; i < elements.length; i++) {
    for (let corner = 0; corner < corners && elements[i] >= 0; corner++) {
      const first = dimension * cornerNode(mesh, elements[i], corner)
      const weight = weights[i * corners + corner]
      for (let axis = 0; axis < dimension; axis++) moved[3 * i + axis] += weight * nodal[first + axis]
    }
  }
  return moved
}

export const vertexDisplacements = memo((surface: DisplayMesh, mesh: GridMesh, nodal: Float32Array): Float32Array =>
  displacementsAt(surface.positions, mesh, nodal),
)

export const magnitudesOf = memo((nodal: Float32Array, dimension: number): Float32Array => {
  const magnitudes = new Float32Array(nodal.length / dimension)
  for (let node = 0; node < magnitudes.length; node++) {
    let square = 0
    for (let axis = 0; axis < dimension; axis++) square += nodal[node * dimension + axis] ** 2
    magnitudes[node] = Math.sqrt(square)
  }
  return magnitudes
})

/** Between nodes it interpolates. Of elements it is the value of the nearest that has one, as it was solved. */
export function valueAtPoint({ mesh, values, nodal }: MeshValues, point: Vec3): number {
  if (!nodal) {
    const elementAt = mesh.elementAt.map((element) => (Number.isNaN(values[element]) ? -1 : element))
    return values[elementNear({ ...mesh, elementAt }, point, 1)] ?? NaN
  }
  const { elements, weights } = placeInMesh(point, mesh)
  if (elements[0] < 0) return NaN
  return weights.reduce((sum, weight, i) => sum + weight * values[cornerNode(mesh, elements[0], i)], 0)
}
