import { add, dot, norm, scale, subtract, vec3At, type Vec3 } from '../../core/vector'
import { boundsDiagonal, meshBounds } from '../../geometry/mesh/measure'
import { edgeRings, nextEdge, triangleOf } from '../../geometry/mesh/topology'
import { TriangleTree } from '../../geometry/mesh/triangle-tree'
import { weldNear } from '../../geometry/repair/weld'
import type { TriangleMesh } from '../../geometry/types'

/** Of the part's size: how exactly neighbouring faces are taken to meet. */
const FACE_ACCURACY = 5e-5
/** Of a chord's length: how far its curve may stand off, at twice the angle that curves are divided by. */
const LARGEST_SAG = 0.025

function openEdges({ triangles }: TriangleMesh): number[] {
  const rings = edgeRings(triangles)
  return [...rings.keys()].filter((edge) => rings[edge] === edge)
}

/** For each open edge, the open vertices of other faces that lie along it, in order. */
function verticesAlong(mesh: TriangleMesh, accuracy: number, reach: number): Map<number, number[]> {
  const { positions, triangles, faces } = mesh
  const open = openEdges(mesh)
  const faceOf = (edge: number): number | undefined => faces?.[triangleOf(edge)]
  const facesAt = new Map<number, (number | undefined)[]>()
  const ends = (edge: number): number[] => [triangles[edge], triangles[nextEdge(edge)]]
  for (const edge of open)
    for (const vertex of ends(edge)) facesAt.set(vertex, [...(facesAt.get(vertex) ?? []), faceOf(edge)])
  const segments = Uint32Array.from(open.flatMap((edge) => [triangles[edge], ...ends(edge)]))
  const tree = new TriangleTree({ positions, triangles: segments })
  const margin: Vec3 = [reach, reach, reach]
  const found = new Map<number, { vertex: number; along: number }[]>()
  for (const [vertex, ownFaces] of facesAt) {
    const point = vec3At(positions, vertex)
    let best: { edge: number; along: number; distance: number } | undefined
    for (const index of tree.near({ min: subtract(point, margin), max: add(point, margin) })) {
      const edge = open[index]
      if (ownFaces.includes(faceOf(edge))) continue
      const [from, to] = ends(edge).map((end) => vec3At(positions, end))
      const chord = subtract(to, from)
      const along = Math.min(1, Math.max(0, dot(subtract(point, from), chord) / dot(chord, chord)))
      const distance = norm(subtract(point, add(from, scale(chord, along))))
      const allowed = best?.distance ?? Infinity
      if (distance < Math.min(allowed, reach, accuracy + LARGEST_SAG * norm(chord))) best = { edge, along, distance }
    }
    if (best && found.get(best.edge)?.push({ vertex, along: best.along }) === undefined)
      found.set(best.edge, [{ vertex, along: best.along }])
  }
  return new Map(
    [...found].map(([edge, list]) => [edge, list.sort((a, b) => a.along - b.along).map(({ vertex }) => vertex)]),
  )
}

/**
 * Faces that a file gives one by one, as IGES does, divide their common curves at different points. Giving each side
 * the other's points closes the seam. Left open, the two ends of a bore would be capped as if they were holes.
 * `deflection` is how far triangles may lie from the true surface, as a fraction of the part's size.
 */
export function closeSeams(given: TriangleMesh, deflection: number): TriangleMesh {
  const size = boundsDiagonal(meshBounds(given))
  const open = new Set(openEdges(given).flatMap((edge) => [given.triangles[edge], given.triangles[nextEdge(edge)]]))
  if (open.size === 0) return given
  const mesh = weldNear(given, Uint32Array.from(open), FACE_ACCURACY * size) ?? given
  if (openEdges(mesh).length === 0) return mesh
  const along = verticesAlong(mesh, FACE_ACCURACY * size, (FACE_ACCURACY + 2 * deflection) * size)
  const triangles: number[] = []
  const faces: number[] = []
  for (let first = 0; first < mesh.triangles.length; first += 3) {
    let pieces = [[...mesh.triangles.subarray(first, first + 3)]]
    for (let edge = first; edge < first + 3; edge++) {
      if (!along.has(edge)) continue
      const path = [mesh.triangles[edge], ...along.get(edge)!, mesh.triangles[nextEdge(edge)]]
      pieces = pieces.flatMap((corners) => {
        const at = corners.indexOf(path[0])
        if (at < 0 || corners[(at + 1) % 3] !== path.at(-1)) return [corners]
        return path.slice(1).map((vertex, i) => [path[i], vertex, corners[(at + 2) % 3]])
      })
    }
    for (const corners of pieces) {
      if (new Set(corners).size < 3) continue
      triangles.push(...corners)
      faces.push(mesh.faces?.[triangleOf(first)] ?? 0)
    }
  }
  return { positions: mesh.positions, triangles: Uint32Array.from(triangles), faces: Uint32Array.from(faces) }
}
