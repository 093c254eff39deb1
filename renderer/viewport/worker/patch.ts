import { add, norm, normalize, scale, subtract, vec3At, type Dimension, type Vec3 } from '../../../solver/core/vector'
import { findFaces } from '../../../solver/geometry/features/faces'
import { regionPatch } from '../../../solver/geometry/features/surface-samples'
import { boundsDiagonal, meshBounds, triangleCorners } from '../../../solver/geometry/mesh/measure'
import { centroid, polygonAreaVector } from '../../../solver/geometry/mesh/polygon'
import { DisjointSets } from '../../../solver/geometry/mesh/topology'
import { treeOf } from '../../../solver/geometry/mesh/triangle-tree'
import type { CylinderFit, RegionShape, TriangleMesh } from '../../../solver/geometry/types'
import type { DisplayMesh } from '../drawing/scene'
import { buildMesh } from '../geometry/mesh-builder'

export interface Anchor {
  position: Vec3
  normal: Vec3
}

/** One connected piece of a patch. Its normal is the mean, which is short on a curved piece. */
export interface Island extends Anchor {
  /** Well spread over it, to stand symbols on. */
  anchors: Anchor[]
  bore?: CylinderFit
}

/** The surface that a support or load really acts on. In 2D it is drawn on top of the plate. */
export interface Patch {
  mesh: DisplayMesh
  /** Faces in 3D are painted. Anything else is too thin for that, and is a wire or a bead. */
  painted: boolean
  islands: Island[]
}

interface Piece {
  corners: Vec3[]
  normal: Vec3
  weight: number
}

// As fractions of the part's diagonal.
const WIRE_RADIUS = 0.0035
const ANCHOR_GAP = 0.085
const MAX_ISLANDS = 24
const MAX_ANCHORS = 12

function connect(pieces: Piece[], tolerance: number): Piece[][] {
  const sets = new DisjointSets(pieces.length)
  const firstAt = new Map<string, number>()
  pieces.forEach(({ corners }, i) => {
    for (const corner of corners) {
      const key = corner.map((value) => Math.round(value / tolerance)).join()
      sets.join(i, firstAt.get(key) ?? i)
      firstAt.set(key, i)
    }
  })
  const groups = new Map<number, Piece[]>()
  pieces.forEach((piece, i) => groups.get(sets.find(i))?.push(piece) ?? groups.set(sets.find(i), [piece]))
  return [...groups.values()]
}

/** Each next one is the candidate farthest from those before, until that is nearer than `gap`. */
function spreadAnchors(pieces: Piece[], center: Vec3, gap: number): Anchor[] {
  const stride = Math.ceil(pieces.length / 500)
  const candidates = pieces
    .filter((_, i) => i % stride === 0)
    .flatMap(({ corners, normal }) => {
      const middles = corners.map((corner, i) => centroid([corner, corners[(i + 1) % corners.length]]))
      const quarters = corners.flatMap((corner, i) =>
        [middles[i], middles.at(i - 1) ?? corner].map((m) => centroid([corner, m])),
      )
      return [...corners, ...middles, ...(corners.length === 2 ? quarters : [])].map((position) => ({
        position,
        normal,
      }))
    })
  const distanceTo = (point: Vec3): number[] => candidates.map(({ position }) => norm(subtract(position, point)))
  let distances = distanceTo(center)
  if (Math.max(...distances) < gap / 2) return [candidates[distances.indexOf(Math.min(...distances))]]
  const anchors: Anchor[] = []
  do {
    const next = candidates[distances.indexOf(Math.max(...distances))]
    const before = anchors.push(next) === 1 ? undefined : distances
    distances = distanceTo(next.position).map((distance, i) => Math.min(distance, before?.[i] ?? Infinity))
  } while (anchors.length < MAX_ANCHORS && Math.max(...distances) > gap)
  return anchors
}

export function findPatch(part: TriangleMesh, region: RegionShape[], dimension: Dimension): Patch | undefined {
  const found = regionPatch(part, region, dimension)
  if (!found) return undefined
  const bounds = meshBounds(part)
  const top = bounds.max[2]
  const size = boundsDiagonal(dimension === 2 ? { ...bounds, max: [bounds.max[0], bounds.max[1], 0] } : bounds)
  const { faces, faceOf } = findFaces(part)
  const triangleNear = ([x, y, z]: Vec3): number =>
    treeOf(part).nearest([x, y, dimension === 2 ? top / 2 : z])?.triangle ?? 0

  const width = { faces: 3, edges: 2, points: 1 }[found.kind]
  const pieces: Piece[] = []
  for (let i = 0; i < found.positions.length / 3; i += width) {
    let corners = Array.from({ length: width }, (_, corner) => vec3At(found.positions, i + corner))
    const area = polygonAreaVector(width === 3 ? corners : triangleCorners(part, triangleNear(centroid(corners))))
    // A side wall comes as two triangles, and the first has its lower edge.
    if (dimension === 2 && width === 3 && i % 6 !== 0) continue
    if (dimension === 2) corners = corners.slice(0, 2).map(([x, y]) => [x, y, top])
    const weight = width === 3 ? norm(area) : width === 2 ? norm(subtract(corners[1], corners[0])) : 1
    if (weight > 0 && norm(area) > 0) pieces.push({ corners, normal: normalize(area), weight })
  }

  const islands = connect(pieces, 1e-5 * size)
    .slice(0, MAX_ISLANDS)
    .map((group): Island => {
      const total = group.reduce((sum, { weight }) => sum + weight, 0)
      const mean = (value: (piece: Piece) => Vec3): Vec3 =>
        group.map((piece) => scale(value(piece), piece.weight / total)).reduce(add)
      const [position, normal] = [mean(({ corners }) => centroid(corners)), mean((piece) => piece.normal)]
      const largest = group.reduce((best, piece) => (piece.weight > best.weight ? piece : best))
      const face = faces[faceOf[triangleNear(centroid(largest.corners))]]
      const bore = face.kind === 'bore' && norm(normal) < 0.2 ? face : undefined
      return { position, normal, anchors: spreadAnchors(group, position, ANCHOR_GAP * size), bore }
    })

  const mesh = buildMesh((builder) => {
    for (const { corners, normal } of pieces) {
      if (corners.length === 3) builder.flat(corners, normal)
      else if (corners.length === 2) builder.cylinder(corners[0], corners[1], WIRE_RADIUS * size, 8)
      else builder.sphere(corners[0], 2 * WIRE_RADIUS * size)
    }
  })
  return { mesh, painted: dimension === 3 && width === 3, islands }
}
