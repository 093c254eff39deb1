import type { Grid } from '../../core/grid'
import { add, dot, scale, vec3At, type Vec3 } from '../../core/vector'
import { areaVectors, normalizeAll } from '../mesh/measure'
import { treeOf } from '../mesh/triangle-tree'
import type { TriangleMesh } from '../types'
import { sampleWholeSurface } from './surface-samples'

/** The two sides of a gap face each other to within 25°. */
const OPPOSITE = -0.9
/** In elements: cells on the two sides of a wider gap never share a node. */
const WIDEST = 2
/** In elements: a thinner wall would be lost with the cells of the gap beside it. */
const THINNEST_WALL = 1.5

/** Points all over the middle of each gap that is narrow enough for the grid to weld it shut. */
export function findNarrowGaps(mesh: TriangleMesh, grid: Grid): Vec3[] {
  const size = grid.spacing[0]
  const normals = areaVectors(mesh)
  normalizeAll(normals)
  // Seen from a gap, the material is what a ray leaves when the surface is turned inside out.
  const voids = treeOf({
    positions: mesh.positions,
    triangles: mesh.triangles.map((_, i, all) => all[i - (i % 3) + 2 - (i % 3)]),
  })
  const samples = sampleWholeSurface(mesh, grid)
  const middles: Vec3[] = []
  for (let i = 0; i < samples.count; i++) {
    const [at, normal] = [vec3At(samples.positions, i), vec3At(samples.normals, i)]
    if (grid.dimension === 2) at[2] = grid.spacing[2] / 2
    const hit = voids.exit(at, normal, WIDEST * size)
    if (!hit || dot(vec3At(normals, hit.triangle), normal) > OPPOSITE) continue
    const isThin = (from: Vec3, way: number): unknown =>
      treeOf(mesh).exit(from, scale(normal, way), THINNEST_WALL * size)
    if (!isThin(at, -1) && !isThin(add(at, scale(normal, hit.distance)), 1))
      middles.push(add(at, scale(normal, hit.distance / 2)))
  }
  return middles
}
