import { sum } from '../../../core/arrays'
import { buildGridMesh, cornerCount, nodePosition, type Grid, type GridMesh } from '../../../core/grid'
import type { Dimension, Vec3 } from '../../../core/vector'
import { meshVolume } from '../../../geometry/mesh/measure'
import type { TriangleMesh } from '../../../geometry/types'
import { voxelize } from '../../../geometry/voxel/voxelize'
import type { ComputeContext } from '../../../runtime/compute-context'
import { Resources } from '../../../runtime/resources'
import type { Connectivity, Discretization, ElasticOperators } from '../discretization'
import { meshCells, type GridShape } from './grid-shape'
import { GridIntegrals } from './integrals'
import { gridElasticity } from './operators'
import { findConnectivity } from './pieces'
import { GridRecovery } from './recovery'

export interface GridOptions {
  unknownsPerNode: number
  /** Given for a shape that was cut from it. */
  designSpace?: GridShape
}

/** The design grid: equal bilinear or trilinear elements, each weighted by its volume fraction. */
export class GridDiscretization implements Discretization, GridShape {
  readonly mesh: GridMesh
  readonly volumeFraction: Float64Array
  /** The volume inside `surface`. */
  readonly volume: number
  /** The volume that one whole element stands for. It makes the elements add up to the true volume. */
  readonly elementVolume: number
  readonly designSpace?: GridShape
  readonly dimension: Dimension
  readonly unknownsPerNode: number
  readonly nodeCount: number
  readonly elementCount: number
  readonly elementSize: number
  readonly stiffnessLength: number
  readonly origin: Vec3
  readonly extent: number
  readonly hasMaterialNodes = true
  readonly integrals: GridIntegrals
  readonly recovery: GridRecovery
  private readonly resources = new Resources()
  private pieces?: Connectivity

  constructor(
    private readonly compute: ComputeContext,
    grid: Grid,
    readonly surface: TriangleMesh,
    { unknownsPerNode, designSpace }: GridOptions,
  ) {
    const fractions = voxelize(surface, grid)
    const cells = meshCells(grid, fractions, designSpace !== undefined)
    const lowCorners = designSpace ? undefined : compute.vectorOps.integers((cells.length * cornerCount(grid)) / 2)
    this.designSpace = designSpace
    this.mesh = buildGridMesh(grid, cells, lowCorners)
    this.volumeFraction = gather(this.allocate(cells.length), fractions, cells)
    this.volume = meshVolume(surface)
    this.elementVolume = this.volume / sum(this.volumeFraction)
    this.dimension = grid.dimension
    this.unknownsPerNode = unknownsPerNode
    this.nodeCount = this.mesh.nodeCount
    this.elementCount = this.mesh.elementCount
    this.elementSize = grid.spacing[0]
    this.stiffnessLength = grid.spacing[2]
    this.origin = grid.origin
    this.extent = Math.max(...grid.counts) * grid.spacing[0]
    this.integrals = new GridIntegrals(this, designSpace)
    this.recovery = new GridRecovery(this)
  }

  nodePosition(node: number): Vec3 {
    return nodePosition(this.mesh, node)
  }

  /** Shared memory is never given back, and exported shapes come and go. */
  allocate(length: number): Float64Array {
    return this.designSpace ? new Float64Array(length) : this.compute.vectorOps.array(length)
  }

  connectivity(): Connectivity {
    return (this.pieces ??= findConnectivity(this.mesh))
  }

  elasticity(poissonsRatio: number): ElasticOperators {
    if (this.unknownsPerNode !== this.dimension) throw new RangeError('Elasticity needs one unknown for each axis.')
    return gridElasticity(this.compute, this, poissonsRatio, this.resources)
  }

  dispose(): void {
    this.resources.dispose()
  }
}

function gather(out: Float64Array, values: Float32Array, cells: Int32Array): Float64Array {
  for (let e = 0; e < cells.length; e++) out[e] = values[cells[e]]
  return out
}
