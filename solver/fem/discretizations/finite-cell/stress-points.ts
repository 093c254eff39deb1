import { elementCenter, type GridMesh } from '../../../core/grid'
import { add, dot, norm, normalize, scale, subtract, vec3At, type Vec3 } from '../../../core/vector'
import { TripleIndex } from '../../../geometry/mesh/topology'
import { nearestOnTriangle } from '../../../geometry/mesh/triangle-tree'
import { CellSlicer } from '../../../geometry/voxel/cell-slicer'
import { elementNear } from '../grid/locate'
import type { Boundary } from './boundary'
import { NUDGE } from './cut-cell'
import { measurePolygon } from './fragments'

/** Facets that meet at more than 30° make an edge. */
const EDGE = Math.cos(Math.PI / 6)

/** Which of the six directions along the axes a normal is nearest to. */
export function facingOf([x, y, z]: Vec3): number {
  // The factors keep a face at 45° from being torn by round-off.
  const [a, b, c] = [Math.abs(x), 1.01 * Math.abs(y), 1.02 * Math.abs(z)]
  return a > b && a > c ? Number(x > 0) : b > c ? 2 + Number(y > 0) : 4 + Number(z > 0)
}

/** A small stretch of surface, by a point on it. */
interface Spot {
  at: Vec3
  facet: number
  area: number
}

function spotsOnOutline(boundary: Boundary, divisions: number): Spot[] {
  return Array.from({ length: boundary.facetCount }).flatMap((_, facet) => {
    const [from, to] = boundary.cornersOf(facet)
    const along = subtract(to, from)
    const count = Math.ceil(divisions * norm(along))
    return Array.from({ length: count }, (_, i) => ({
      at: add(from, scale(along, (i + 0.5) / count)),
      facet,
      area: norm(along) / count,
    }))
  })
}

/** One for each facing of the surface in each cell of a finer grid. */
function spotsOnFaces(boundary: Boundary, divisions: number): Spot[] {
  const { positions, corners, normals, grid } = boundary
  const pieces: (Spot & { bin: Vec3 })[] = []
  let [facet, facing] = [0, 0]
  const slicer = new CellSlicer(scale(grid.counts, divisions), (points, size, cell) => {
    const { center, area } = measurePolygon(points, 0, size)
    if (area > 1e-9) pieces.push({ at: center, area, facet, bin: [cell[0], cell[1], 6 * cell[2] + facing] })
  })
  const scaled = positions.map((value) => divisions * value)
  for (; facet < boundary.facetCount; facet++) {
    facing = facingOf(vec3At(normals, facet))
    slicer.sliceTriangle(scaled, corners[3 * facet], corners[3 * facet + 1], corners[3 * facet + 2])
  }
  const bins = new TripleIndex(pieces.length)
  const spots: (Spot & { isFlat: boolean; best: Spot; distance: number })[] = []
  const own = pieces.map((piece) => {
    const { at, area, facet, bin } = piece
    const spot = (spots[bins.add(...bin)] ??= { at, facet, area: 0, isFlat: true, best: piece, distance: Infinity })
    spot.area += area
    spot.at = add(spot.at, scale(subtract(at, spot.at), area / spot.area))
    spot.isFlat &&= dot(vec3At(normals, facet), vec3At(normals, spot.facet)) > 1 - 1e-6
    return spot
  })
  pieces.forEach((piece, i) => {
    const distance = (norm(subtract(piece.at, own[i].at)) + 0.1) / (own[i].isFlat ? 1 : Math.sqrt(piece.area))
    if (distance < own[i].distance) Object.assign(own[i], { best: piece, distance })
  })
  // Where facets meet at an angle, stress is singular or nil. The middle of a large and central piece is neither.
  const mesh = { positions, triangles: corners }
  return spots.map(({ at, area, isFlat, best: { facet, at: middle } }) => ({
    at: isFlat ? nearestOnTriangle(scale(at, 1 / divisions), mesh, facet) : scale(middle, 1 / divisions),
    facet,
    area,
  }))
}

/** The ends of edges, where a displacement is often largest. */
function tips(boundary: Boundary): Spot[] {
  const { corners, normals, positions, dimension } = boundary
  const first = new Int32Array(positions.length / 3).fill(-1)
  const found = new Map<number, Spot>()
  corners.forEach((vertex, i) => {
    const facet = Math.floor(i / dimension)
    if (!(norm(vec3At(normals, facet)) > 0.5) || found.has(vertex)) return
    if (first[vertex] < 0) first[vertex] = facet
    if (dot(vec3At(normals, facet), vec3At(normals, first[vertex])) > EDGE) return
    const at = vec3At(positions, vertex)
    const inward = subtract(scale(boundary.cornersOf(facet).reduce(add), 1 / dimension), at)
    found.set(vertex, { at: add(at, scale(normalize(inward), 100 * NUDGE)), facet, area: 0 })
  })
  return [...found.values()]
}

/**
 * Where stress and displacement are looked at, whatever the cells are: all over the surface, at the probes, at the
 * ends of edges, and inside each design element that has none of the surface. In design elements, just inside the material.
 */
export class StressPoints {
  readonly count: number
  readonly surfaceCount: number
  /** About how far apart those on the surface are. */
  readonly spacing: number
  readonly positions: Float64Array
  /** The facet that each is behind, or −1. */
  readonly facets: Int32Array
  /** Of the points on the surface. The areas are only relative. */
  readonly areas: Float64Array
  readonly normals: Float64Array
  /** The design element that shows each point, or −1. */
  readonly shownIn: Int32Array

  /** `divisions` points on the surface span a design element. */
  constructor(boundary: Boundary, grid: GridMesh, probes: Vec3[], divisions: number) {
    const behind = ({ at, facet, area }: Spot): Spot => ({
      at: add(at, scale(vec3At(boundary.normals, facet), -NUDGE)),
      facet,
      area,
    })
    const surface = (boundary.dimension === 3 ? spotsOnFaces : spotsOnOutline)(boundary, divisions).map(behind)
    const spots = surface.concat(
      probes.map((at) => ({ at, facet: -1, area: 0 })),
      tips(boundary).map(behind),
    )
    const shownIn = surface.map(({ at }) => elementNear(grid, boundary.toPart(at), 0))
    const isInside = new Uint8Array(grid.elementCount).fill(1)
    for (const element of shownIn) isInside[element] = 0
    const inside = new Int32Array(grid.elementCount).map((_, element) => element).filter((element) => isInside[element])

    this.surfaceCount = surface.length
    this.spacing = 1 / divisions
    this.count = spots.length + inside.length
    this.positions = new Float64Array(3 * this.count)
    this.facets = new Int32Array(this.count).fill(-1)
    this.shownIn = new Int32Array(this.count).fill(-1)
    this.shownIn.set(shownIn)
    this.shownIn.set(inside, spots.length)
    spots.forEach(({ at, facet }, i) => {
      this.positions.set(at, 3 * i)
      this.facets[i] = facet
    })
    inside.forEach((element, i) =>
      this.positions.set(boundary.fromPart(elementCenter(grid, element)), 3 * (spots.length + i)),
    )
    this.areas = Float64Array.from(surface, ({ area }) => area)
    this.normals = new Float64Array(3 * surface.length).map(
      (_, i) => boundary.normals[3 * surface[(i / 3) | 0].facet + (i % 3)],
    )
  }
}
