import { add, norm, scale, type Vec3 } from '../../../core/vector'
import { NUDGE } from './cut-cell'
import type { Cell, Octree } from './octree'

/** Two pieces that the material joins through a face of the first one's cell. The second one's cell is no smaller. */
export interface Link {
  cells: [Cell, Cell]
  pieces: [number, number]
  axis: number
  side: number
  /** Some points of the material that they share. */
  points: Vec3[]
}

/** Off a face, in a cell's coordinates: past the film that a surface on that face leaves, and well within a nudge. */
const STEP = NUDGE / 100
/** Gauss points, a little out of true so that they lie on no plane of symmetry. */
const SPREAD = [
  [-0.5771, -0.5779],
  [0.5773, 0.5767],
  [-0.5777, 0.5781],
  [0.5783, -0.5769],
]

/** A point just inside the material at each trace of the surface on a face. Of those that join the same pieces, one does. */
function tracePoints({ cut }: Cell, other: Cell, axis: number, side: number): Vec3[] {
  if (!cut) return []
  const { points, starts, facets } = cut.fragments
  const longest = new Map<number, { length: number; point: Vec3 }>()
  for (const { first, end, piece } of cut.sheets)
    for (let polygon = first; polygon < end; polygon++) {
      const stop = 3 * starts[polygon + 1]
      for (let a = stop - 3, b = 3 * starts[polygon]; b < stop; a = b, b += 3) {
        if (points[a + axis] !== side || points[b + axis] !== side) continue
        const beyond = other.pieces.length > 1 ? other.cut!.pieceBehind(facets[polygon]) + 1 : 0
        const key = piece + cut.pieces.length * beyond
        const length = Math.hypot(points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2])
        if (length <= (longest.get(key)?.length ?? NUDGE)) continue
        const outward = cut.normalOf(polygon)
        outward[axis] = 0
        const middle = [0, 1, 2].map((i) => 0.4937 * points[a + i] + 0.5063 * points[b + i]) as Vec3
        const point = add(middle, scale(outward, -NUDGE / norm(outward)))
        if (point.every((x, i) => i === axis || Math.abs(x) < 1 - NUDGE / 2)) longest.set(key, { length, point })
      }
    }
  return [...longest.values()].map(({ point }) => point)
}

function linksThrough(tree: Octree, cell: Cell, other: Cell, axis: number, side: number): Link[] {
  const links: Link[] = []
  const test = (local: Vec3): void => {
    const across = (step: number): Vec3 => {
      const moved: Vec3 = [local[0], local[1], tree.dimension === 3 ? local[2] : 0]
      moved[axis] = side * (1 + step)
      return cell.fromLocal(moved)
    }
    const own = cell.pieceAt(across(-STEP))
    const beyond = own < 0 ? -1 : other.pieceAt(across(STEP))
    if (beyond < 0) return
    const link = links.find(({ pieces }) => pieces[0] === own && pieces[1] === beyond)
    if (!link) links.push({ cells: [cell, other], pieces: [own, beyond], axis, side, points: [across(0)] })
    else link.points.push(across(0))
  }
  for (const [u, v] of SPREAD.slice(0, tree.dimension === 3 ? 4 : 2))
    test(axis === 0 ? [0, u, v] : axis === 1 ? [u, 0, v] : [u, v, 0])
  for (const point of tracePoints(cell, other, axis, side)) test(point)
  return links
}

const known = new WeakMap<Cell, { other: Cell; links: Link[] }[]>()

/** Every pair of pieces that the material joins. Pieces on the two sides of a gap have no link. */
export function findLinks(tree: Octree, leaves: Cell[]): Link[] {
  const all: Link[] = []
  for (const cell of leaves) {
    const faces = known.get(cell) ?? []
    known.set(cell, faces)
    for (let face = 0; face < 2 * tree.dimension; face++) {
      const [axis, side] = [face >> 1, face & 1 ? 1 : -1]
      const other = tree.neighbor(cell, axis, side)
      if (!other?.pieces.length || (other.size === cell.size && side < 0)) continue
      if (faces[face]?.other !== other) faces[face] = { other, links: linksThrough(tree, cell, other, axis, side) }
      all.push(...faces[face].links)
    }
  }
  return all
}
