import { add, cross, dot, norm, scale, subtract, vec3At, type Vec3 } from '../../core/vector'
import type { TriangleMesh } from '../types'
import { meshBounds } from './measure'
import type { Vec2 } from './polygon'
import type { Loop } from './primitives'
import { nextEdge } from './topology'

/** Where a triangle crosses the plane halfway up a mesh. The material lies to the left. */
export interface SectionSide {
  triangle: number
  /** The half-edges on which the side starts and ends. */
  edges: [number, number]
  /** With z = 0. */
  ends: [Vec3, Vec3]
}

export function midSection(mesh: TriangleMesh): SectionSide[] {
  const { positions, triangles } = mesh
  const { min, max } = meshBounds(mesh)
  const level = (min[2] + max[2]) / 2
  const isAbove = (edge: number): boolean => positions[3 * triangles[edge] + 2] > level
  const crossing = (below: number, above: number): Vec3 => {
    const [a, b] = [vec3At(positions, triangles[below]), vec3At(positions, triangles[above])]
    const [x, y] = add(a, scale(subtract(b, a), (level - a[2]) / (b[2] - a[2])))
    return [x, y, 0]
  }
  const sides: SectionSide[] = []
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    let [down, up] = [-1, -1]
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (isAbove(edge) === isAbove(nextEdge(edge))) continue
      if (isAbove(edge)) down = edge
      else up = edge
    }
    if (down < 0) continue
    sides.push({ triangle, edges: [down, up], ends: [crossing(nextEdge(down), down), crossing(up, nextEdge(up))] })
  }
  return sides
}

/** The middle section of a closed mesh, without the points that only divide a straight side of one face. */
export function sectionLoops(mesh: TriangleMesh): Loop[] {
  const { triangles, faces } = mesh
  const key = (from: number, to: number): number => triangles[from] * mesh.positions.length + triangles[to]
  const unused = new Map(midSection(mesh).map((side) => [key(side.edges[0], nextEdge(side.edges[0])), side]))
  const loops: Loop[] = []
  for (const start of unused.keys()) {
    const sides: SectionSide[] = []
    for (let at = start, side = unused.get(at); side; side = unused.get(at)) {
      unused.delete(at)
      if (norm(subtract(...side.ends)) > 0) sides.push(side)
      at = key(nextEdge(side.edges[1]), side.edges[1])
    }
    const corners = sides.filter((side, i) => {
      const before = sides.at(i - 1)!
      const [u, v] = [subtract(...before.ends), subtract(...side.ends)]
      return norm(cross(u, v)) > 1e-9 * dot(u, v) || faces?.[before.triangle] !== faces?.[side.triangle]
    })
    if (corners.length < 3) continue
    loops.push({
      points: corners.map(({ ends }) => ends[0]),
      faces: corners.map((side) => faces?.[side.triangle] ?? 0),
    })
  }
  return loops
}

/** The closed outlines of an extruded part: anticlockwise around material, clockwise around holes. No point repeats. */
export function outlineLoops({ positions, triangles }: TriangleMesh): Vec2[][] {
  return sectionLoops({ positions, triangles }).map(({ points }) => points.map(([x, y]) => [x, y]))
}
