import { add, cross, dot, norm, normalize, scale, subtract, vec3At, type Vec3 } from '../../core/vector'
import { edgeTwins, nextEdge, previousEdge } from '../mesh/topology'
import type { TriangleMesh } from '../types'

/** Faces that meet at less than this are the facets of a curve. */
const SHARP = (50 * Math.PI) / 180

/** Points along the re-entrant edges of a solid, no farther apart than `step`. Sharp ones, unless a less angle is given. */
export function reentrantEdgePoints({ positions, triangles }: TriangleMesh, step: number, angle = SHARP): Vec3[] {
  const corner = (edge: number): Vec3 => vec3At(positions, triangles[edge])
  const normal = (edge: number): Vec3 =>
    normalize(cross(subtract(corner(nextEdge(edge)), corner(edge)), subtract(corner(previousEdge(edge)), corner(edge))))
  const points: Vec3[] = []
  edgeTwins(triangles).forEach((twin, edge) => {
    if (twin < edge || !(dot(normal(edge), normal(twin)) < Math.cos(angle))) return
    if (dot(normal(edge), subtract(corner(previousEdge(twin)), corner(edge))) <= 0) return
    const span = subtract(corner(twin), corner(edge))
    const count = Math.ceil(norm(span) / step)
    for (let i = 0; i < count; i++) points.push(add(corner(edge), scale(span, (i + 0.5) / count)))
  })
  return points
}
