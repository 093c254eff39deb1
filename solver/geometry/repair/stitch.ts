import { dot, normalize, subtract, vec3At } from '../../core/vector'
import { areaVectors, normalizeAll, triangleCorners } from '../mesh/measure'
import { centroid, perpendiculars } from '../mesh/polygon'
import { DisjointSets, edgeRings, edgeTwins, flipTriangle, nextEdge, previousEdge, triangleOf } from '../mesh/topology'
import type { TriangleMesh } from '../types'

/** Two faces at an edge that are closer than this angle touch, and do not overlap. */
const TOUCHING_ANGLE = 1e-3

export interface Oriented {
  mesh: TriangleMesh
  flipped: number
  /** The area of the patch that each triangle is in. A patch ends where the surface is open or branches. */
  patchAreas: Float64Array
  patches: Int32Array
}

/** Turns the triangles of each patch the way that most of its area faces. */
export function orientPatches(mesh: TriangleMesh, rings: Int32Array): Oriented {
  const areas = normalizeAll(areaVectors(mesh))
  const triangles = mesh.triangles.slice()
  const patches = new Int32Array(areas.length).fill(-1)
  const patchAreas = new Float64Array(areas.length)
  const sides = new Uint8Array(areas.length)
  let flipped = 0
  for (let seed = 0; seed < areas.length; seed++) {
    if (patches[seed] >= 0) continue
    patches[seed] = seed
    const members = [seed]
    const votes = [0, 0]
    for (const triangle of members) {
      votes[sides[triangle]] += areas[triangle]
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const other = rings[edge]
        const neighbor = triangleOf(other)
        if (rings[other] !== edge || patches[neighbor] >= 0) continue
        patches[neighbor] = seed
        sides[neighbor] = sides[triangle] ^ Number(triangles[edge] === triangles[other])
        members.push(neighbor)
      }
    }
    for (const triangle of members) {
      patchAreas[triangle] = votes[0] + votes[1]
      if (sides[triangle] === Number(votes[1] > votes[0])) continue
      flipTriangle(triangles, triangle)
      flipped++
    }
  }
  return { mesh: { ...mesh, triangles }, flipped, patches, patchAreas }
}

/** The twin of each half-edge, or -1. Where more than two meet, each is paired across a wedge of material. */
export function pairEdges(oriented: Oriented): Int32Array {
  const { triangles } = oriented.mesh
  const rings = edgeRings(triangles)
  const twins = new Int32Array(triangles.length).fill(-1)
  const seen = new Uint8Array(triangles.length)
  for (let edge = 0; edge < triangles.length; edge++) {
    const other = rings[edge]
    if (rings[other] === edge) twins[edge] = triangles[edge] === triangles[other] ? -1 : other
    else if (!seen[edge]) {
      const ring: number[] = []
      for (let at = edge; !seen[at]; at = rings[at]) seen[(ring[ring.length] = at)] = 1
      pairRing(oriented, ring, twins)
    }
  }
  return twins
}

function pairRing({ mesh, patches, patchAreas }: Oriented, ring: number[], twins: Int32Array): void {
  const { positions, triangles } = mesh
  const start = triangles[ring[0]]
  const origin = vec3At(positions, start)
  const [u, v] = perpendiculars(normalize(subtract(vec3At(positions, triangles[nextEdge(ring[0])]), origin)))
  // An odd one out is a fin or an inner wall.
  if (ring.length % 2 === 1) ring.sort((a, b) => patchAreas[triangleOf(b)] - patchAreas[triangleOf(a)]).pop()
  // Going round the edge, material begins at a half-edge that runs backward and ends at one that runs forward.
  const opens = (edge: number): boolean => triangles[edge] !== start
  const angleOf = (edge: number): number => {
    const arm = subtract(vec3At(positions, triangles[previousEdge(edge)]), origin)
    return (Math.atan2(dot(arm, v), dot(arm, u)) + 7 + (opens(edge) ? TOUCHING_ANGLE : 0)) % (2 * Math.PI)
  }
  ring.sort((a, b) => angleOf(a) - angleOf(b))
  // Wedges that overlap belong to different shells, and only the patches tell which is which.
  const overlaps = ring.some((edge, i) => opens(edge) === opens(ring.at(i - 1)!))
  for (const isWithinPatch of [overlaps, false]) {
    const waiting = new Map<number, number[]>()
    for (const [i, edge] of [...ring, ...ring].entries()) {
      if (twins[edge] >= 0) continue
      const key = isWithinPatch ? patches[triangleOf(edge)] : 0
      const stack = waiting.get(key) ?? []
      waiting.set(key, stack)
      if (opens(edge) && i < ring.length) stack.push(edge)
      else if (!opens(edge) && stack.length > 0) twins[(twins[edge] = stack.pop()!)] = edge
    }
  }
}

/** Gives each fan of paired triangles a vertex of its own, which parts the shells that only touch. */
export function separateFans(mesh: TriangleMesh, twins: Int32Array): TriangleMesh {
  const fans = new DisjointSets(twins.length)
  twins.forEach((twin, edge) => twin >= 0 && fans.join(edge, nextEdge(twin)))
  const { labels, count } = fans.label()
  const positions = new Float64Array(3 * count)
  for (let corner = 0; corner < labels.length; corner++) {
    for (let axis = 0; axis < 3; axis++)
      positions[3 * labels[corner] + axis] = mesh.positions[3 * mesh.triangles[corner] + axis]
  }
  return { ...mesh, positions, triangles: labels }
}

/**
 * Where a shell touches itself along an edge, two pairs of half-edges may join the same two vertices. A midpoint on
 * each such pair makes the numbering say which triangles belong together.
 */
export function splitRepeatedEdges(mesh: TriangleMesh, pairing: Int32Array): { mesh: TriangleMesh; twins: Int32Array } {
  const rings = edgeRings(mesh.triangles)
  const isRepeated = (edge: number): boolean => pairing[edge] >= 0 && rings[rings[edge]] !== edge
  if (!pairing.some((_, edge) => isRepeated(edge))) return { mesh, twins: pairing }
  const positions = Array.from(mesh.positions)
  const midpoints = new Map<number, number>()
  pairing.forEach((twin, edge) => {
    if (twin < edge || !isRepeated(edge)) return
    midpoints.set(edge, positions.length / 3).set(twin, positions.length / 3)
    positions.push(...centroid([edge, twin].map((end) => vec3At(mesh.positions, mesh.triangles[end]))))
  })
  const triangles: number[] = []
  const sources: number[] = []
  for (let first = 0; first < pairing.length; first += 3) {
    const rim = [first, first + 1, first + 2].flatMap((edge) =>
      [mesh.triangles[edge], midpoints.get(edge) ?? []].flat(),
    )
    const pieces = rim.length === 3 ? [rim] : rim.map((vertex, i) => [positions.length / 3, rim.at(i - 1)!, vertex])
    if (rim.length > 3) positions.push(...centroid(triangleCorners(mesh, first / 3)))
    triangles.push(...pieces.flat())
    sources.push(...pieces.map(() => first / 3))
  }
  const { faces } = mesh
  const split: TriangleMesh = {
    positions: Float64Array.from(positions),
    triangles: Uint32Array.from(triangles),
    ...(faces && { faces: Uint32Array.from(sources, (triangle) => faces[triangle]) }),
  }
  return { mesh: split, twins: edgeTwins(split.triangles) }
}
