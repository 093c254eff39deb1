import {
  add,
  cross,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  toVec3,
  type Bounds,
  type Dimension,
  type Vec3,
} from '../../core/vector'
import {
  clip,
  heightAbove,
  mayOverlap,
  opposite,
  pointBounds,
  rankOf,
  type HalfSpace,
  type Piece,
} from '../mesh/clipping'
import { meshBounds, triangleCorners } from '../mesh/measure'
import { centroid, perpendiculars, polygonAreaVector, readPolygon } from '../mesh/polygon'
import { cylinderAxis, spokes } from '../mesh/primitives'
import { triangleOf } from '../mesh/topology'
import { treeOf } from '../mesh/triangle-tree'
import type { RegionShape, SurfacePatch, TriangleMesh } from '../types'
import { faceNearest, findFaces } from './faces'

/** Divides pieces of a part's surface. What lies on the region's boundary is inside. */
export interface Region {
  inside(piece: Piece): Piece[]
  outside(piece: Piece): Piece[]
}

export interface RegionContext {
  part: TriangleMesh
  /** In 2D the pieces are segments at z = 0. */
  dimension: Dimension
  tolerance: number
}

const CIRCLE_SIDES = 96
/** The inner radius of the polygon that has a unit circle's area. */
const EQUAL_AREA = Math.sqrt(Math.PI / CIRCLE_SIDES / Math.tan(Math.PI / CIRCLE_SIDES))
/** A bore whose radius and centre were typed to a few digits still lies on the cylinder. */
const RADIUS_SLACK = 0.003
const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

export function buildRegion(shape: RegionShape, context: RegionContext): Region {
  const { part, dimension, tolerance } = context
  const build = (shapes: RegionShape[]): Region[] => shapes.map((member) => buildRegion(member, context))
  const at = (point: number[]): Vec3 => toVec3(point.slice(0, dimension))
  if ('union' in shape) return unionOf(build(shape.union))
  if ('intersect' in shape) return intersectionOf(build(shape.intersect))
  if ('subtract' in shape)
    return intersectionOf(build(shape.subtract).map((region, i) => (i > 0 ? complementOf(region) : region)))
  if ('mesh' in shape) return meshRegion(shape.mesh, context)
  if ('patch' in shape) return patchRegion(shape.patch, tolerance)
  if ('polygon' in shape) return polygonRegion(shape.polygon, context)
  if ('face' in shape) {
    const face = faceNearest(part, shape.face.at, dimension)
    const { faceOf } = findFaces(part)
    return wholePieces((piece) => faceOf[piece.triangle] === face)
  }
  if ('box' in shape) {
    const { min, max } = shape.box
    const planes = AXES.slice(0, Math.min(dimension, min.length)).flatMap((normal) => slab(at(min), at(max), normal))
    // The planes most nearly parallel to a piece come last, so that a near miss is measured across the piece.
    const orders = [0, 1, 2].map((axis) => [...planes].sort((a, b) => a.normal[axis] ** 2 - b.normal[axis] ** 2))
    return convexRegion(({ normal }) => orders[normal.findIndex((value) => value * value > 0.33)], tolerance)
  }
  if ('cylinder' in shape) {
    const [from, to] = [toVec3(shape.cylinder.from), toVec3(shape.cylinder.to)]
    const lowered: Vec3 = [0, 0, dimension === 2 ? (from[2] + to[2]) / 2 : 0]
    const axis = cylinderAxis(from, to)
    const ends = slab(subtract(from, lowered), subtract(to, lowered), axis)
    const tube = roundRegion(ends[0].point, shape.cylinder.radius, axis, tolerance)
    return intersectionOf([tube, convexRegion(() => ends, tolerance)])
  }
  const { center, radius } = 'circle' in shape ? shape.circle : shape.sphere
  return roundRegion(at(center), radius, 'circle' in shape ? AXES[2] : undefined, tolerance)
}

export function unionOf(regions: Region[]): Region {
  return {
    inside: (piece) => regions.flatMap((region, i) => outsideAll(regions, i, region.inside(piece))),
    outside: (piece) => outsideAll(regions, regions.length, [piece]),
  }
}

function intersectionOf(regions: Region[]): Region {
  const insideFirst = (count: number, piece: Piece): Piece[] =>
    regions.slice(0, count).reduce((pieces, region) => pieces.flatMap((kept) => region.inside(kept)), [piece])
  return {
    inside: (piece) => insideFirst(regions.length, piece),
    outside: (piece) =>
      insideFirst(regions.length, piece).length === 0
        ? [piece]
        : regions.flatMap((region, i) => insideFirst(i, piece).flatMap((kept) => region.outside(kept))),
  }
}

function outsideAll(regions: Region[], count: number, pieces: Piece[]): Piece[] {
  for (let i = 0; i < count && pieces.length > 0; i++) pieces = pieces.flatMap((piece) => regions[i].outside(piece))
  return pieces
}

const complementOf = ({ inside, outside }: Region): Region => ({ inside: outside, outside: inside })
const slab = (from: Vec3, to: Vec3, normal: Vec3): HalfSpace[] => [
  opposite({ point: from, normal }),
  { point: to, normal },
]

function wholePieces(isInside: (piece: Piece) => boolean): Region {
  return { inside: (piece) => (isInside(piece) ? [piece] : []), outside: (piece) => (isInside(piece) ? [] : [piece]) }
}

/** The region behind all the planes that `planesFor` gives; with none at all, the piece is outside. */
function convexRegion(planesFor: (piece: Piece) => HalfSpace[] | undefined, tolerance: number): Region {
  const divide = (piece: Piece, cutOff?: Piece[]): Piece | undefined => {
    const planes = planesFor(piece)
    let rest = piece
    for (const plane of planes ?? []) {
      const kept = clip(rest, plane, tolerance)
      if (!kept) return undefined
      if (kept !== rest) cutOff?.push(clip(rest, opposite(plane), tolerance)!)
      rest = kept
    }
    return planes && rest
  }
  return {
    inside: (piece) => [divide(piece) ?? []].flat(),
    outside(piece) {
      const cutOff: Piece[] = []
      const kept = divide(piece, cutOff)
      return kept && rankOf(kept, tolerance) >= rankOf(piece, tolerance) ? cutOff : [piece]
    },
  }
}

/** An endless cylinder, or a sphere if there is no axis. */
function roundRegion(center: Vec3, radius: number, axis: Vec3 | undefined, tolerance: number): Region {
  const offsetOf = (point: Vec3): Vec3 => {
    const offset = subtract(point, center)
    return axis ? subtract(offset, scale(axis, dot(offset, axis))) : offset
  }
  const slack = RADIUS_SLACK * radius + tolerance
  const ring = (about: Vec3, size: number): HalfSpace[] =>
    spokes(about, CIRCLE_SIDES).map((normal) => ({ point: add(center, scale(normal, size * EQUAL_AREA)), normal }))
  const tube = axis && ring(axis, radius)
  const reach: Bounds = { min: [-radius, -radius, -radius], max: [radius, radius, radius] }
  const exact = convexRegion(({ points, normal }) => {
    const offsets = points.map(offsetOf)
    if (!mayOverlap(offsets, reach, slack)) return undefined
    if (offsets.every((offset) => norm(offset) <= radius + slack)) return []
    if (tube) return tube
    // A sphere meets the piece's plane in a circle.
    const height = Math.abs(dot(offsets[0], normal))
    return height > radius + tolerance ? undefined : ring(normal, Math.sqrt(Math.max(0, radius ** 2 - height ** 2)))
  }, tolerance)
  // Around a faceted bore of the same radius, the end faces reach in from the circle to its chords.
  const rimOf = (piece: Piece): Vec3[] | undefined => {
    const heights = piece.points.map((point) => norm(offsetOf(point)) - radius)
    const rim = piece.points.filter((_, i) => heights[i] <= slack)
    if (rim.length === 0 || rim.length === heights.length || heights.some((height) => height < -slack)) return undefined
    return exact.inside(piece).every(({ points }) => norm(offsetOf(centroid(points))) >= 0.97 * radius)
      ? rim
      : undefined
  }
  return {
    inside(piece) {
      const rim = rimOf(piece)
      return rim ? [{ ...piece, points: rim.slice(0, 2) }] : exact.inside(piece)
    },
    outside: (piece) => (rimOf(piece) ? [piece] : exact.outside(piece)),
  }
}

function polygonRegion(polygon: { points: number[][]; extrude?: number[] }, context: RegionContext): Region {
  const { dimension, tolerance } = context
  const isEndless = dimension === 2 || polygon.points.every((point) => point.length === 2)
  const { points, normal, triangles } = readPolygon(polygon.points.map((point) => point.slice(0, dimension)))
  const extrude = toVec3(isEndless ? [0, 0] : (polygon.extrude ?? [0, 0]))
  const height = dot(extrude, normal)
  const along = height === 0 ? normal : scale(extrude, 1 / height)
  const levels = [points[0], add(points[0], extrude)]
  const ends = isEndless ? [] : slab(levels[height < 0 ? 1 : 0], levels[height < 0 ? 0 : 1], normal)
  const prisms = Array.from({ length: triangles.length / 3 }, (_, triangle) => {
    const corners = triangles.slice(3 * triangle, 3 * triangle + 3).map((corner) => points[corner])
    const sides = sidePlanes(corners, along)
    const bounds = pointBounds([...corners, ...corners.map((corner) => add(corner, extrude))])
    if (isEndless) [bounds.min[2], bounds.max[2]] = [-Infinity, Infinity]
    return convexRegion(
      (piece) => (mayOverlap(piece.points, bounds, tolerance) ? [...ends, ...sides] : undefined),
      tolerance,
    )
  })
  return unionOf(prisms)
}

function patchRegion({ kind, positions }: SurfacePatch, tolerance: number): Region {
  // Segments and points enter the tree as triangles with repeated corners.
  const size = { faces: 3, edges: 2, points: 1 }[kind]
  const triangles = new Uint32Array(positions.length / size).map(
    (_, at) => size * triangleOf(at) + Math.min(at % 3, size - 1),
  )
  const tree = treeOf({ positions, triangles })
  const planesAround = (corners: Vec3[]): HalfSpace[] => {
    const [a, b] = corners
    const across = kind === 'faces' ? polygonAreaVector(corners) : subtract(b, a)
    if (norm(across) === 0) return AXES.flatMap((normal) => slab(a, a, normal))
    const normal = normalize(across)
    if (kind === 'edges') return [...slab(a, b, normal), ...perpendiculars(normal).flatMap((side) => slab(a, a, side))]
    return [...slab(a, a, normal), ...sidePlanes(corners, normal)]
  }
  const extent = meshBounds({ positions })
  const nearby = (piece: Piece): Region => {
    const near = mayOverlap(piece.points, extent, tolerance) ? tree.near(pointBounds(piece.points, tolerance)) : []
    const items = near.map((item) => triangleCorners(tree.mesh, item))
    const isCorner = (point: Vec3, corners: Vec3[]): boolean =>
      corners.some((corner) => norm(subtract(corner, point)) <= tolerance)
    if (items.some((corners) => piece.points.every((point) => isCorner(point, corners)))) return wholePieces(() => true)
    return unionOf(items.map(planesAround).map((planes) => convexRegion(() => planes, tolerance)))
  }
  return { inside: (piece) => nearby(piece).inside(piece), outside: (piece) => nearby(piece).outside(piece) }
}

/** The sides of the prism over an outline that runs anticlockwise about `along`. */
function sidePlanes(corners: Vec3[], along: Vec3): HalfSpace[] {
  return corners.map((point, i) => ({
    point,
    normal: normalize(cross(subtract(corners[(i + 1) % corners.length], point), along)),
  }))
}

/** Cuts a piece along the triangles that cross it, and tests the middle of each fragment. */
function meshRegion(mesh: TriangleMesh, { dimension, tolerance }: RegionContext): Region {
  const { min, max } = meshBounds(mesh)
  const middle = dimension === 2 ? (min[2] + max[2]) / 2 : 0
  const placed =
    middle === 0 ? mesh : { ...mesh, positions: mesh.positions.map((v, at) => (at % 3 < 2 ? v : v - middle)) }
  const tree = treeOf(placed)
  // A pin and its bore are faceted differently, so their surfaces are only close.
  const slack = tolerance + 0.005 * Math.min(...subtract(max, min).slice(0, dimension))
  const planeOf = (triangle: number): HalfSpace => {
    const corners = triangleCorners(placed, triangle)
    return { point: corners[0], normal: normalize(polygonAreaVector(corners)) }
  }
  const straddles = ({ points }: Piece, plane: HalfSpace): boolean =>
    points.some((point) => heightAbove(plane, point) > tolerance) &&
    points.some((point) => heightAbove(plane, point) < -tolerance)
  // A trace is where one of the mesh's triangles meets the plane of the piece.
  const cut = (piece: Piece, traces: Piece[]): Piece[] => {
    const bounds = pointBounds(piece.points)
    const crossing = traces.filter(
      ({ points, normal }) => straddles(piece, { point: points[0], normal }) && mayOverlap(points, bounds, tolerance),
    )
    if (crossing.length === 0) return [piece]
    const [{ points, normal }] = crossing.splice(crossing.length >> 1, 1)
    const plane: HalfSpace = { point: points[0], normal }
    return [plane, opposite(plane)].flatMap((side) =>
      cut(
        clip(piece, side, tolerance)!,
        crossing.flatMap((trace) => clip(trace, side, tolerance) ?? []),
      ),
    )
  }
  const contains = ({ points, normal }: Piece): boolean => {
    const point = centroid(points)
    const hit = tree.nearest(point, undefined, slack)
    const isOn = hit && (hit.distance <= tolerance || Math.abs(dot(planeOf(hit.triangle).normal, normal)) > 0.9)
    return isOn || tree.winding(point) > 0
  }
  const extent = meshBounds(placed)
  const select = (piece: Piece, wanted: boolean): Piece[] => {
    if (!mayOverlap(piece.points, extent, slack)) return wanted ? [] : [piece]
    const own: HalfSpace = { point: piece.points[0], normal: piece.normal }
    const traces = tree.near(pointBounds(piece.points, slack)).flatMap((triangle) => {
      const behind = clip(
        { points: triangleCorners(placed, triangle), triangle, normal: planeOf(triangle).normal },
        own,
        tolerance,
      )
      return (behind && clip(behind, opposite(own), tolerance)) ?? []
    })
    return cut(piece, traces).filter((fragment) => contains(fragment) === wanted)
  }
  return { inside: (piece) => select(piece, true), outside: (piece) => select(piece, false) }
}
