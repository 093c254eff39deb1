import { add, dot, norm, scale, subtract, type Bounds, type Vec3 } from '../../core/vector'
import { meshBounds } from './measure'
import { polygonAreaVector } from './polygon'

/** A convex part of one of the part's triangles. It may have shrunk to a segment or a point. */
export interface Piece {
  points: Vec3[]
  triangle: number
  normal: Vec3
}

/** The half-space behind a plane with a unit normal. */
export interface HalfSpace {
  point: Vec3
  normal: Vec3
}

export const heightAbove = (plane: HalfSpace, point: Vec3): number => dot(subtract(point, plane.point), plane.normal)
export const opposite = ({ point, normal }: HalfSpace): HalfSpace => ({ point, normal: scale(normal, -1) })

export function pointBounds(points: Vec3[], margin = 0): Bounds {
  const { min, max } = meshBounds({ positions: Float64Array.from(points.flat()) })
  return { min: subtract(min, [margin, margin, margin]), max: add(max, [margin, margin, margin]) }
}

export function mayOverlap(points: Vec3[], { min, max }: Bounds, tolerance: number): boolean {
  return min.every(
    (low, axis) =>
      points.some((point) => point[axis] >= low - tolerance) &&
      points.some((point) => point[axis] <= max[axis] + tolerance),
  )
}

/**
 * What lies in a half-space or on its plane. Points within `tolerance` count as on it, so that a neighbouring face
 * leaves an edge rather than a sliver. The piece itself is returned if nothing is cut off.
 */
export function clip(piece: Piece, plane: HalfSpace, tolerance: number): Piece | undefined {
  const heights = piece.points.map((point) => heightAbove(plane, point))
  if (heights.every((height) => height <= tolerance)) return piece
  const points: Vec3[] = []
  piece.points.forEach((point, i, all) => {
    const next = (i + 1) % all.length
    const [here, there] = [heights[i], heights[next]]
    if (here <= tolerance) points.push(point)
    const crosses = Math.min(here, there) < -tolerance && Math.max(here, there) > tolerance
    if (crosses && (all.length > 2 || i === 0))
      points.push(add(point, scale(subtract(all[next], point), here / (here - there))))
  })
  return points.length > 0 ? { ...piece, points } : undefined
}

/** Two points that span a piece's length. */
export function endsOf({ points }: Pick<Piece, 'points'>): [Vec3, Vec3] {
  const farthest = (from: Vec3): Vec3 =>
    points.reduce((best, point) => (norm(subtract(point, from)) > norm(subtract(best, from)) ? point : best))
  const first = farthest(points[0])
  return [first, farthest(first)]
}

/** 0 for a point, 1 for a segment and 2 for an area. */
export function rankOf(piece: Piece, tolerance: number): number {
  const length = norm(subtract(...endsOf(piece)))
  if (length <= 2 * tolerance) return 0
  return norm(polygonAreaVector(piece.points)) > tolerance * length ? 2 : 1
}
