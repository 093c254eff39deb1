import { addScaled } from '../../../core/arrays'
import { gaussRule, triangleRule } from '../../../core/quadrature'
import { add, scale, vec3At, type Vec3 } from '../../../core/vector'
import { DisjointSets, groupByLabel } from '../../../geometry/mesh/topology'
import type { ComputeContext } from '../../../runtime/compute-context'
import { FragmentList, measureFragment, type Fragments } from './fragments'
import { MOMENT_COUNT, WHOLE_CELL_MOMENTS } from './serendipity'

/** A sheet that cuts off less than this fraction of a cell is passed over. */
const NEGLIGIBLE = 1e-7
/** In a cell's coordinates: a step that leads clear of the surface, and of what is negligible. */
export const NUDGE = 1e-5
const NANOSECONDS_PER_POINT = 1500

/** Connected fragments. They part their cell in two, and the material lies behind them. */
export interface Sheet {
  /** Its polygons. */
  first: number
  end: number
  /** 1 if the cell's corner (1, 1, 1) is behind it. */
  corner: number
  /** The piece that it bounds. */
  piece: number
}

/** Connected material in one cell. */
export interface Piece {
  moments: Float64Array
  sheets: Sheet[]
}

export const WHOLE_CELL: Piece = { moments: WHOLE_CELL_MOMENTS, sheets: [] }

const list = new FragmentList()

/** Sorts fragments sheet by sheet. */
function findSheets(given: Fragments): { fragments: Fragments; ends: number[] } {
  const { edges, starts, facets } = given
  const sets = new DisjointSets(facets.length)
  const owners = new Map<number, number>()
  for (let polygon = 0; polygon < facets.length; polygon++)
    for (let i = starts[polygon]; i < starts[polygon + 1]; i++) {
      if (edges[i] < 0) continue
      const owner = owners.get(edges[i])
      if (owner === undefined) owners.set(edges[i], polygon)
      else sets.join(owner, polygon)
    }
  const labels = sets.label()
  if (labels.count === 1) return { fragments: given, ends: [facets.length] }
  let end = 0
  const ends = groupByLabel(labels).map((polygons) => {
    for (const polygon of polygons) list.copy(given, polygon)
    return (end += polygons.length)
  })
  return { fragments: list.finish()!, ends }
}

/** The surface in one cell, and the separate pieces of material that it leaves there. */
export class CutCell {
  readonly fragments: Fragments
  readonly sheets: Sheet[] = []
  /** Without a sheet, the cell is whole or empty, and this is empty. */
  readonly pieces: Piece[] = []
  private readonly ends: number[]
  private pieceOfFacet?: Map<number, number>

  private constructor(
    given: Fragments,
    private readonly normals: Float64Array,
  ) {
    ;({ fragments: this.fragments, ends: this.ends } = findSheets(given))
  }

  /** `normals` are those of the facets. */
  static ofEach(compute: ComputeContext, given: Fragments[], normals: Float64Array): CutCell[] {
    const cells = given.map((fragments) => new CutCell(fragments, normals))
    const total = (size: (cell: CutCell) => number): number => cells.reduce((sum, cell) => sum + size(cell), 0)
    const [sheetCount, pointCount] = [
      total(({ ends }) => ends.length),
      total(({ fragments }) => fragments.edges.length),
    ]
    compute.heap.borrow((arena) => {
      const sheets = arena.integers(sheetCount + 1)
      const polygons = arena.integers(total(({ fragments }) => fragments.facets.length) + 1)
      const [points, moments] = [arena.doubles(3 * pointCount), arena.doubles(MOMENT_COUNT * sheetCount)]
      let [sheet, polygon, point] = [0, 0, 0]
      for (const { fragments, ends } of cells) {
        for (const end of ends) sheets[++sheet] = polygon + end
        for (let i = 1; i < fragments.starts.length; i++) polygons[++polygon] = point + fragments.starts[i]
        points.set(fragments.points, 3 * point)
        point += fragments.edges.length
      }
      const rules = arena.copyDoubles([
        ...triangleRule(6, 5).flatMap(({ u, v, weight }) => [u, v, weight]),
        ...gaussRule(5).flatMap(({ at, weight }) => [at, weight]),
      ])
      const tasks = compute.tasksFor(NANOSECONDS_PER_POINT * pointCount)
      const lists = [sheets, polygons, points].map(({ byteOffset }) => byteOffset)
      compute.run('findCutMoments', tasks, sheetCount, ...lists, rules, arena.reserve(192 * tasks), moments.byteOffset)
      sheet = 0
      for (const cell of cells)
        cell.findPieces(cell.ends.map(() => moments.slice(MOMENT_COUNT * sheet, MOMENT_COUNT * ++sheet)))
    })
    return cells
  }

  /** Sheets bound the same piece if each lies behind the other, and no third one parts them. */
  private findPieces(momentsOfSheets: Float64Array[]): void {
    const { sheets, pieces, ends } = this
    const kept = momentsOfSheets.filter((moments, i) => {
      const corner = Number(moments[0] < 0)
      if (corner) addScaled(moments, 1, WHOLE_CELL_MOMENTS)
      const counts = Math.min(moments[0], 8 - moments[0]) > 8 * NEGLIGIBLE
      if (counts) sheets.push({ first: ends[i - 1] ?? 0, end: ends[i], corner, piece: 0 })
      return counts
    })
    const known = new Map<string, number>()
    sheets.forEach((sheet, i) => {
      const inside = sheets.length > 1 ? this.justBehind(sheet) : undefined
      const sides = sheets.map((other) => other === sheet || this.isBehind(other, inside!)).join()
      sheet.piece = known.get(sides) ?? pieces.push({ moments: kept[i], sheets: [] }) - 1
      known.set(sides, sheet.piece)
      const piece = pieces[sheet.piece]
      if (piece.sheets.push(sheet) === 1) return
      addScaled(piece.moments, 1, kept[i])
      addScaled(piece.moments, -1, WHOLE_CELL_MOMENTS)
    })
  }

  private justBehind({ first, end }: Sheet): Vec3 {
    let best = { center: [0, 0, 0] as Vec3, area: -1, polygon: first }
    for (let polygon = first; polygon < end; polygon++) {
      const { center, area } = measureFragment(this.fragments, polygon)
      if (area > best.area) best = { center, area, polygon }
    }
    const point = add(best.center, scale(this.normalOf(best.polygon), -NUDGE))
    return point.map((x) => Math.max(NUDGE - 1, Math.min(1 - NUDGE, x))) as Vec3
  }

  /** True if all of its surface bounds one piece. */
  get isPlain(): boolean {
    return this.pieces.length === 1 && this.sheets.length === this.ends.length
  }

  normalOf(polygon: number): Vec3 {
    return vec3At(this.normals, this.fragments.facets[polygon])
  }

  /** Counts the crossings on the way that the moments take: along x, then y, then z, to the corner. */
  private isBehind({ first, end, corner }: Sheet, [x, y, z]: Vec3): boolean {
    const { points, starts, facets } = this.fragments
    let total = corner
    for (let polygon = first; polygon < end; polygon++) {
      let winding = 0
      const stop = 3 * starts[polygon + 1]
      for (let a = stop - 3, b = 3 * starts[polygon]; b < stop; a = b, b += 3) {
        const isAbove = points[b + 2] > z
        const wasAbove = points[a + 2] > z
        const isTrace = points[a] === 1 && points[b] === 1
        if (isTrace) total += Number(isAbove && points[b + 1] === 1) - Number(wasAbove && points[a + 1] === 1)
        if (isAbove === wasAbove) continue
        const t = (z - points[a + 2]) / (points[b + 2] - points[a + 2])
        if (points[a + 1] + t * (points[b + 1] - points[a + 1]) <= y) continue
        winding += isAbove ? 1 : -1
        if (isTrace) total -= isAbove ? 1 : -1
      }
      if (winding === 0) continue
      const [a, n, { normals }] = [stop - 3, 3 * facets[polygon], this]
      const depth =
        (points[a] - x) * normals[n] + (points[a + 1] - y) * normals[n + 1] + (points[a + 2] - z) * normals[n + 2]
      if (depth * winding > 0) total += winding
    }
    return total > 0
  }

  /** The piece that holds a point of the cell, or −1. */
  pieceAt(local: Vec3): number {
    return this.pieces.findIndex(({ sheets }) => sheets.every((sheet) => this.isBehind(sheet, local)))
  }

  /** The piece behind a facet of the surface, or −1. */
  pieceBehind(facet: number): number {
    if (!this.pieceOfFacet) {
      this.pieceOfFacet = new Map()
      for (const { first, end, piece } of this.sheets)
        for (let polygon = first; polygon < end; polygon++) this.pieceOfFacet.set(this.fragments.facets[polygon], piece)
    }
    return this.pieceOfFacet.get(facet) ?? -1
  }
}
