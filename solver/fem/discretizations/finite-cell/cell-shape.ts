import { sum } from '../../../core/arrays'
import { dot, vec3At, type Vec3 } from '../../../core/vector'
import { reentrantEdgePoints } from '../../../geometry/features/reentrant-edges'
import { PointBins } from '../../../geometry/mesh/point-bins'
import type { SurfaceSamples } from '../../../geometry/types'
import type { ComputeContext } from '../../../runtime/compute-context'
import { Arena } from '../../../runtime/heap'
import type { Disposable } from '../../../runtime/resources'
import type { GridDiscretization } from '../grid/grid-discretization'
import { elementNear } from '../grid/locate'
import { SurfaceAverage } from './averaging'
import { Boundary, FINEST_CELL } from './boundary'
import type { CellMesh } from './cell-mesh'
import { GridViews } from './grid-views'
import { Octree, type Cell } from './octree'
import { underFace } from './placement'
import { StressPoints } from './stress-points'

export interface ShapeOptions {
  /** The surfaces of supports and rigid couplings. */
  held: SurfaceSamples[]
  /** Every surface that something acts on. */
  used: SurfaceSamples[]
  probes: Vec3[]
  /** Lengths of the part. */
  stressRadius: number
  clearance: number
}

/** By dimension: the first mesh has at least so many cells. */
const FIRST_CELLS = { 2: 100, 3: 50 }
/** Points on the surface across the radius that stress is averaged over. */
const POINTS_IN_RADIUS = { 2: 4, 3: 2 }
/** In design elements: how far a point may lie from the material. The design grid takes as much from the user. */
const REACH = { designSpace: 2.5, exported: 0.75 }

/** A face that covers less than this of the design elements that it touches acts as a line or a point. */
const NARROW = 0.05

function isNarrow(
  { positions, weights }: SurfaceSamples,
  { mesh, elementSize, stiffnessLength }: GridDiscretization,
): boolean {
  const touched = new Set(Array.from(weights, (_, i) => elementNear(mesh, vec3At(positions, i), 1)))
  return sum(weights) < NARROW * touched.size * elementSize * stiffnessLength
}

/** One shape as finite cells: the octree that is refined, and all that stays the same from mesh to mesh. */
export class CellShape implements Disposable {
  readonly boundary: Boundary
  readonly tree: Octree
  readonly held: SurfaceSamples[]
  readonly reach: number
  readonly points: StressPoints
  readonly average: SurfaceAverage
  /** In design elements. */
  readonly stressRadius: number
  /** Of the part, in the order of their stress points. */
  readonly probes: Vec3[]
  /** Where point and line loads act, and such supports. */
  private readonly concentrated: PointBins
  private readonly masks = new Map<SurfaceSamples | 'corners', Uint8Array>()
  private readonly clearance: number
  /** Keeps the solvers' memory from being handed back between one mesh and the next. */
  private readonly lease: Arena
  private shown?: GridViews

  /** `grid` is the same shape on the design grid. */
  constructor(
    compute: ComputeContext,
    readonly grid: GridDiscretization,
    { held, used, probes, stressRadius, clearance }: ShapeOptions,
  ) {
    const boundary = (this.boundary = new Boundary(grid.surface, grid.mesh.grid))
    const { dimension, elementSize } = boundary
    this.held = held
    this.reach = grid.designSpace ? REACH.exported : REACH.designSpace
    this.clearance = clearance / elementSize
    this.stressRadius = stressRadius / elementSize
    this.probes = probes.filter((at) => boundary.nearestInside(at, this.reach))
    const divisions = Math.max(
      1,
      Math.round(POINTS_IN_RADIUS[dimension] / Math.max(this.stressRadius, dimension === 3 ? 0.25 : FINEST_CELL)),
    )
    this.points = new StressPoints(
      boundary,
      grid.mesh,
      this.probes.map((at) => boundary.nearestInside(at, this.reach)!),
      divisions,
    )
    this.average = new SurfaceAverage(this.points, this.stressRadius, 1 / divisions)
    const sharp = used
      .filter((samples) => samples.kind !== 'faces' || (held.includes(samples) && isNarrow(samples, grid)))
      .flatMap(({ positions }) => [...positions])
    this.concentrated = new PointBins(boundary.toCells(Float64Array.from(sharp)), 2)
    this.tree = new Octree(compute, boundary)
    this.refineAtFirst(boundary.toCells(Float64Array.from([...sharp, ...this.probes.flat()])))
    this.lease = new Arena(compute.heap)
    this.lease.reserve(8)
  }

  get views(): GridViews {
    return (this.shown ??= new GridViews(this.boundary, this.grid.mesh, this.points))
  }

  /** Evenly, then down to a design element at points, lines and probes, and until no cell holds much of a held bore. */
  private refineAtFirst(points: Float64Array): void {
    const { tree, boundary } = this
    for (let leaves = tree.leaves(); leaves.length < FIRST_CELLS[tree.dimension]; leaves = tree.leaves()) {
      if (!(leaves[0]?.size > 1 / 4)) break
      tree.refine(leaves)
    }
    const held = this.held.map(({ positions, normals }) => ({ positions: boundary.toCells(positions), normals }))
    for (let cells = new Set([tree.root]); cells.size > 0;) {
      cells = new Set()
      const take = (cell: Cell): unknown => cell.size > 1 && cell.pieces.length > 0 && cells.add(cell)
      for (let i = 0; 3 * i < points.length; i++)
        for (let corner = 0; corner < 1 << tree.dimension; corner++)
          take(
            tree.leafAt(
              vec3At(points, i).map(
                (x, axis) => x + ((corner >> axis) & 1 ? 0.1 : -0.1) * Number(axis < tree.dimension),
              ) as Vec3,
            ),
          )
      for (const { positions, normals } of held) {
        const first = new Map<Cell, Vec3>()
        for (let i = 0; 3 * i < positions.length; i++) {
          const [cell, normal] = [tree.leafAt(vec3At(positions, i)), vec3At(normals, i)]
          if (!first.has(cell)) first.set(cell, normal)
          if (dot(first.get(cell)!, normal) < -0.1) take(cell)
        }
      }
      tree.refine(cells)
    }
  }

  /** Under a point or a line, displacement has no finite value. So the cells there stay a design element in size. */
  isAtConcentratedLoad({ center, size }: Cell): boolean {
    return size <= 1 && this.concentrated.some(center, (_, distance) => distance < 1.4 * size)
  }

  /** 1 for each point on the surface, and each probe, within the clearance of those samples that the shape reaches. */
  near(samples: SurfaceSamples, mesh: CellMesh): Uint8Array {
    return this.mask(samples, this.clearance, () => {
      const positions = this.boundary.toCells(samples.positions)
      const isReached = Array.from(samples.weights, (_, i) =>
        this.grid.designSpace && samples.kind === 'faces'
          ? underFace(mesh, vec3At(positions, i), vec3At(samples.normals, i))
          : true,
      )
      return positions.filter((_, at) => isReached[Math.floor(at / 3)])
    })
  }

  /** The same within half the stress radius of a sharp inner corner. */
  get corners(): Uint8Array {
    const { boundary } = this
    const points = (): Vec3[] => reentrantEdgePoints(boundary.surface, boundary.elementSize / 4)
    return this.mask('corners', this.stressRadius / 2, () => boundary.toCells(Float64Array.from(points().flat())))
  }

  private mask(key: SurfaceSamples | 'corners', reach: number, centers: () => Float64Array): Uint8Array {
    if (this.masks.has(key)) return this.masks.get(key)!
    const { positions, surfaceCount } = this.points
    const mask = new Uint8Array(surfaceCount + this.probes.length)
    const bins = reach > 0 ? new PointBins(centers(), reach) : undefined
    for (let point = 0; bins && point < mask.length; point++) mask[point] = Number(bins.some(vec3At(positions, point)))
    this.masks.set(key, mask)
    return mask
  }

  dispose(): void {
    this.lease.dispose()
  }
}
