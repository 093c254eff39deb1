import type { Dissection } from '../../../algebra/direct/dissection'
import type { Dimension, Vec3 } from '../../../core/vector'
import type { ComputeContext } from '../../../runtime/compute-context'
import { Arena } from '../../../runtime/heap'
import type { Connectivity, Discretization, ElasticOperators } from '../discretization'
import { CellKernels, dissectCells } from './cell-kernels'
import { CellMesh } from './cell-mesh'
import type { CellShape } from './cell-shape'
import { CellIntegrals } from './integrals'
import { cellElasticity } from './operators'
import { CellRecovery } from './recovery'

/**
 * The verifying discretization: quadratic finite cells on a shape's present octree, integrated exactly over the solid.
 * Making one takes none of the solvers' memory, so that its cost can be judged first.
 */
export class CellDiscretization implements Discretization {
  readonly dimension: Dimension
  readonly unknownsPerNode: number
  readonly nodeCount: number
  readonly elementCount: number
  readonly volumeFraction: Float64Array
  readonly elementSize: number
  readonly stiffnessLength: number
  readonly origin: Vec3
  readonly extent: number
  readonly hasMaterialNodes = false
  readonly mesh: CellMesh
  readonly integrals: CellIntegrals
  readonly dissection: Dissection
  readonly arena: Arena
  private staged?: CellKernels
  private recovered?: CellRecovery

  constructor(
    private readonly compute: ComputeContext,
    readonly shape: CellShape,
    private readonly poissonsRatio: number,
  ) {
    const { grid } = shape
    this.mesh = new CellMesh(shape.tree)
    this.integrals = new CellIntegrals(this.mesh, shape)
    this.dissection = dissectCells(this.mesh, this.integrals.ties)
    this.dimension = this.unknownsPerNode = grid.dimension
    this.nodeCount = this.dissection.graph.nodeCount
    this.elementCount = this.mesh.cells.length
    this.volumeFraction = new Float64Array(this.elementCount).fill(1)
    this.elementSize = grid.elementSize
    this.stiffnessLength = grid.stiffnessLength
    this.origin = grid.origin
    this.extent = grid.extent
    this.arena = new Arena(compute.heap)
  }

  get kernels(): CellKernels {
    return (this.staged ??= new CellKernels(
      this.compute,
      this.mesh,
      this.integrals.ties,
      this.poissonsRatio,
      this.arena,
    ))
  }

  get recovery(): CellRecovery {
    return (this.recovered ??= new CellRecovery(this.shape, this.mesh, () => this.kernels, this.arena))
  }

  nodePosition(node: number): Vec3 {
    const { positions, boundary } = this.mesh
    return boundary.toPart(positions[node] ?? this.integrals.ties.positions[node - positions.length])
  }

  allocate(length: number): Float64Array {
    return new Float64Array(length)
  }

  connectivity(): Connectivity {
    const { mesh } = this
    const pieceOfNode = new Int32Array(this.nodeCount)
    const points: Vec3[] = []
    mesh.solids.forEach((solid, element) => {
      points[solid] ??= mesh.boundary.toPart(mesh.centroid(element))
      for (const node of mesh.bases[element].nodes) pieceOfNode[node] = solid
    })
    this.integrals.ties.hosts.forEach((host, i) => (pieceOfNode[mesh.positions.length + i] = mesh.solids[host]))
    return { points, pieceOfNode, hinges: [] }
  }

  elasticity(poissonsRatio: number): ElasticOperators {
    if (poissonsRatio !== this.poissonsRatio) throw new RangeError('Finite cells are made for one material.')
    return cellElasticity(this.kernels, this.dissection, this.shape, this.recovery.located, this.arena)
  }

  dispose(): void {
    this.arena.dispose()
  }
}
