import { triangleRule } from '../../../core/quadrature'
import { add, cross, norm, scale, subtract, vec3At, type Vec3 } from '../../../core/vector'
import { endsOf } from '../../../geometry/mesh/clipping'
import type { SurfaceSamples } from '../../../geometry/types'
import { patchOf, type Patch } from '../../boundary/patch'
import type { CellMesh } from './cell-mesh'
import { NUDGE } from './cut-cell'

/**
 * A patch whose points all lie in the material, since an element's field means nothing outside it.
 * `points` are its positions in design elements.
 */
export interface Placed {
  patch: Patch
  points: Vec3[]
}

/** In design elements: how far under the design space's surface an exported one may lie, and still be the same. */
const DEPTHS = [NUDGE, 1e-3, 0.02]
const RULES = [2, 3, 4].map((count) => triangleRule(count))

/** The element and the point just under a face of the design space, if the material reaches it. */
export function underFace(mesh: CellMesh, point: Vec3, normal: Vec3): { element: number; point: Vec3 } | undefined {
  for (const depth of DEPTHS) {
    const inside = add(point, scale(normal, -depth))
    const element = mesh.elementAt(inside)
    if (element >= 0) return { element, point: inside }
  }
  return undefined
}

/** The same at any point that is within `reach` design elements of the material. */
export function nearPoint(mesh: CellMesh, position: Vec3, reach: number): ReturnType<typeof underFace> {
  const point = mesh.boundary.nearestInside(position, reach)
  return point && mesh.locate(point)
}

/** Faces are integrated anew, cell by cell, so that a load is as smooth on the smallest cell as on the largest. */
export function placeSamples(mesh: CellMesh, samples: SurfaceSamples, reach: number): Placed {
  const { boundary, dimension } = mesh
  const [points, normals]: Vec3[][] = [[], []]
  const [elements, weights]: number[][] = [[], []]
  const keep = (found: ReturnType<typeof underFace>, normal: Vec3, weight: number): void => {
    if (!found) return
    points.push(found.point)
    elements.push(found.element)
    normals.push(normal)
    weights.push(weight)
  }
  const { polygons = [] } = samples
  for (let i = 0; !samples.polygons && i < samples.count; i++)
    keep(nearPoint(mesh, vec3At(samples.positions, i), reach), vec3At(samples.normals, i), samples.weights[i])
  const all = boundary.inRoot(polygons.length, (i) => {
    const corners = boundary.toCells(
      Float64Array.from((dimension === 3 ? polygons[i].points : endsOf(polygons[i])).flat()),
    )
    // A face on a plane of the octree belongs to the cells behind it.
    return Array.from({ length: corners.length / 3 }, (_, k) =>
      add(vec3At(corners, k), scale(polygons[i].normal, -NUDGE)),
    )
  })
  mesh.tree.distribute(all, (leaf, { points: corners, starts, facets }) => {
    const half = (leaf.size * boundary.elementSize) / 2
    const inPart = ([x, y, z]: Vec3): Vec3 => [
      half * x,
      half * y,
      z * (dimension === 3 ? half : boundary.grid.spacing[2] / 2),
    ]
    facets.forEach((facet, polygon) => {
      const { normal } = polygons[facet]
      const a = vec3At(corners, starts[polygon])
      for (let corner = starts[polygon] + 2; corner < starts[polygon + 1]; corner++) {
        const [b, c] = [corner - 1, corner].map((i) => subtract(vec3At(corners, i), a))
        const area = norm(cross(inPart(b), inPart(c))) / 2
        if (area < 1e-8 * boundary.elementSize * boundary.grid.spacing[2]) continue
        const span = Math.max(...[b, c].map(([x, y, z]) => Math.hypot(x, y, dimension === 3 ? z : 0)))
        for (const { u, v, weight } of RULES[span > 1 ? 2 : span > 0.3 ? 1 : 0]) {
          const local = add(a, add(scale(b, u), scale(c, v)))
          if (dimension === 2) local[2] = 0
          keep(underFace(mesh, leaf.fromLocal(local), normal), normal, weight * area)
        }
      }
    })
  })
  const packed = (vectors: Vec3[]): Float64Array =>
    new Float64Array(3 * vectors.length).map((_, i) => vectors[(i / 3) | 0][i % 3])
  const positions = packed(points.map((point) => boundary.toPart(point)))
  const own = {
    kind: samples.kind,
    count: points.length,
    positions,
    normals: packed(normals),
    weights: new Float64Array(weights),
  }
  return { patch: patchOf(own, (i) => elements[i]), points }
}
