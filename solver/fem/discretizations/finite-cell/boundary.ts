import type { Grid } from '../../../core/grid'
import { add, norm, normalize, scale, subtract, vec3At, type Dimension, type Vec3 } from '../../../core/vector'
import { areaVectors, normalizeAll, triangleCorners } from '../../../geometry/mesh/measure'
import { sectionLoops } from '../../../geometry/mesh/outline'
import { centroid, polygonAreaVector } from '../../../geometry/mesh/polygon'
import { edgeRings } from '../../../geometry/mesh/topology'
import { nearestOnTriangle, treeOf } from '../../../geometry/mesh/triangle-tree'
import type { TriangleMesh } from '../../../geometry/types'
import { toCellUnits } from '../../../geometry/voxel/voxelize'
import { FragmentList, type Fragments } from './fragments'

/** In design elements. No cell is smaller. */
export const FINEST_CELL = 1 / 32
/** In design elements. The surface is moved by this much, so that it meets no cell's face, edge or corner exactly. */
const OFFSET: Vec3 = [Math.SQRT2 * 1e-10, Math.sqrt(3) * 1e-10, Math.sqrt(5) * 1e-10]

/** In design elements: a point so far under the surface is clear of its round-off. */
const DEPTH = 1e-4

/**
 * The surface of a solid in units of design elements, from the grid's origin. Its facets are the triangles in 3D.
 * In 2D they are the sides of the outline, and every point has z = 0.
 */
export class Boundary {
  readonly dimension: Dimension
  readonly elementSize: number
  /** The side of the root cell, a power of two. */
  readonly rootSize: number
  readonly positions: Float64Array
  /** The `dimension` corners of each facet. */
  readonly corners: Uint32Array
  readonly normals: Float64Array
  /** For each corner, a number that the facets at one edge share. In 2D, that edge stands on the corner. */
  readonly edges: Int32Array

  constructor(
    readonly surface: TriangleMesh,
    readonly grid: Grid,
  ) {
    this.dimension = grid.dimension
    this.elementSize = grid.spacing[0]
    this.rootSize = 2 ** Math.ceil(Math.log2(Math.max(...grid.counts) + 1))
    if (grid.dimension === 3) {
      this.positions = this.toCells(surface.positions)
      this.corners = surface.triangles
      normalizeAll((this.normals = areaVectors({ ...surface, positions: this.positions })))
      const rings = edgeRings(surface.triangles)
      this.edges = rings.map((next, edge) => {
        let least = edge
        for (; next !== edge; next = rings[next]) least = Math.min(least, next)
        return least
      })
      return
    }
    const loops = sectionLoops(surface).map(({ points }) => points)
    const corners: number[] = []
    for (const { length } of loops)
      for (let first = corners.length / 2, i = 0; i < length; i++) corners.push(first + i, first + ((i + 1) % length))
    this.positions = this.toCells(Float64Array.from(loops.flat(2)))
    this.corners = Uint32Array.from(corners)
    this.edges = Int32Array.from(corners)
    this.normals = Float64Array.from(
      loops.flatMap((loop) =>
        loop.flatMap(([x, y], i) =>
          normalize([loop[(i + 1) % loop.length][1] - y, x - loop[(i + 1) % loop.length][0], 0]),
        ),
      ),
    )
  }

  get facetCount(): number {
    return this.corners.length / this.dimension
  }

  cornersOf(facet: number): Vec3[] {
    const { dimension, corners, positions } = this
    return Array.from({ length: dimension }, (_, i) => vec3At(positions, corners[dimension * facet + i]))
  }

  /** Packed points of the part. Those within round-off of a cell's plane lie on it, so that they leave no sliver. */
  toCells(points: Float64Array): Float64Array {
    const { grid } = this
    const spacing = grid.spacing.map((size) => size * FINEST_CELL) as Vec3
    const fine = { ...grid, spacing, counts: grid.counts.map((count) => count / FINEST_CELL) as Vec3 }
    return toCellUnits(points, fine).map((value, i) => (i % 3 < this.dimension ? value * FINEST_CELL : 0))
  }

  toPart([x, y, z]: Vec3): Vec3 {
    const { origin } = this.grid
    const size = this.elementSize
    return [origin[0] + size * x, origin[1] + size * y, this.dimension === 3 ? origin[2] + size * z : 0]
  }

  fromPart([x, y, z]: Vec3): Vec3 {
    const { origin } = this.grid
    const size = this.elementSize
    return [(x - origin[0]) / size, (y - origin[1]) / size, this.dimension === 3 ? (z - origin[2]) / size : 0]
  }

  /** A 2D part's surface is that of a solid. */
  private inSolid([x, y, z]: Vec3): Vec3 {
    return [x, y, this.dimension === 3 ? z : this.grid.origin[2] + this.grid.spacing[2] / 2]
  }

  contains(point: Vec3): boolean {
    return treeOf(this.surface).winding(this.inSolid(this.toPart(point))) > 0
  }

  /** The point of the material that is nearest to a point of the part, if one is within `reach` design elements. */
  nearestInside(position: Vec3, reach: number): Vec3 | undefined {
    const { surface, elementSize, dimension } = this
    const [from, point] = [this.inSolid(position), this.fromPart(position)]
    const normalOf = (triangle: number): Vec3 => normalize(polygonAreaVector(triangleCorners(surface, triangle)))
    const isWall = (triangle: number): boolean => Math.abs(normalOf(triangle)[2]) < (dimension === 3 ? 2 : 0.5)
    const hit = treeOf(surface).nearest(from, isWall, reach * elementSize)
    if (!(hit && hit.distance < DEPTH * elementSize) && this.contains(point)) return point
    if (!hit) return undefined
    // Towards the triangle's middle too, or a point on an edge would stay on the next face.
    const onSurface = nearestOnTriangle(from, surface, hit.triangle)
    const along = subtract(centroid(triangleCorners(surface, hit.triangle)), onSurface)
    const inward = subtract(scale(along, 2 / (norm(along) || 1)), normalOf(hit.triangle))
    return this.fromPart(add(onSurface, scale(inward, DEPTH * elementSize)))
  }

  /** Polygons as fragments of the root cell. In 2D, each is the two ends of a wall through the thickness. */
  inRoot(count: number, cornersOf: (polygon: number) => Vec3[], edges?: Int32Array): Fragments | undefined {
    const { dimension, rootSize } = this
    const list = new FragmentList()
    const local = (point: Vec3, axis: number): number => (2 * (point[axis] + OFFSET[axis])) / rootSize - 1
    for (let polygon = 0; polygon < count; polygon++) {
      cornersOf(polygon).forEach((point, i) => {
        const edge = edges?.[dimension * polygon + i] ?? -1
        if (dimension === 3) return list.addPoint(local(point, 0), local(point, 1), local(point, 2), edge)
        list.addPoint(local(point, 0), local(point, 1), i === 0 ? 1 : -1, edge)
        list.addPoint(local(point, 0), local(point, 1), i === 0 ? -1 : 1, -1)
      })
      list.close(polygon)
    }
    return list.finish()
  }
}
