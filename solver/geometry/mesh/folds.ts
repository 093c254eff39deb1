import { add, dot, norm, scale, subtract, vec3At, type Vec3 } from '../../core/vector'
import type { TriangleMesh } from '../types'
import { areaVectors, normalizeAll } from './measure'
import { edgeTwins, nextEdge, triangleOf } from './topology'
import { treeOf } from './triangle-tree'

/** Facets that meet at under 20° are a feathered edge, or a crack. */
const KNIFE_EDGE = -Math.cos(Math.PI / 9)

/** Where a closed surface passes through itself, or folds back on itself. No mesher can fill it there. */
export function findFolds(mesh: TriangleMesh): Vec3[] {
  const { positions, triangles } = mesh
  const normals = areaVectors(mesh)
  normalizeAll(normals)
  const tree = treeOf(mesh)
  const places: Vec3[] = []
  edgeTwins(triangles).forEach((twin, edge) => {
    if (twin < edge) return
    const ends = [triangles[edge], triangles[nextEdge(edge)]]
    const from = vec3At(positions, ends[0])
    const along = subtract(vec3At(positions, ends[1]), from)
    const isApart = (triangle: number): boolean => [0, 1, 2].every((k) => !ends.includes(triangles[3 * triangle + k]))
    const isFolded = dot(vec3At(normals, triangleOf(edge)), vec3At(normals, triangleOf(twin))) < KNIFE_EDGE
    const share = isFolded ? 0.5 : norm(along) > 0 ? tree.crossing(from, along, isApart) : undefined
    if (share !== undefined) places.push(add(from, scale(along, share)))
  })
  return places
}
