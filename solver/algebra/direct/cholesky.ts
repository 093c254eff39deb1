import { SolveError } from '../../core/errors'

import type { ComputeContext } from '../../runtime/compute-context'
import { Arena, type Address } from '../../runtime/heap'
import type { Disposable } from '../../runtime/resources'
import type { NodalSprings } from '../types'
import type { Dissection } from './dissection'
import type { ElementGraph } from './element-graph'
import { layOutFronts, type FrontLayout } from './fronts'

export type FactorStatus = 'factored' | 'not positive definite'

/**
 * In the solvers' memory: a matrix for each element, or with a pair of weights for each element, either one k₀ and m₀
 * or the record of some finite cells.
 */
export interface StagedMatrix {
  matrices?: Address
  cells?: Address
  weights?: Address
  springs?: NodalSprings
}

const NANOSECONDS_PER_MULTIPLICATION = 0.15
const NANOSECONDS_PER_FACTOR_BYTE = 0.05
/** The most multiplications that a thread does between two chances to cancel. */
const MULTIPLICATIONS_PER_STEP = 1e9
const RIGHT_HAND_SIDES_AT_ONCE = 4
/** The room that a task writes the matrix of a finite cell in, as in kernels/assembly/cells.ts. */
const CELL_ROOM_BYTES = 622592
/** Fractions by which the diagonal is raised, in turn, when round-off spoils a pivot of a preconditioner. */
const BOOSTS = [0, 1e-14, 1e-11, 1e-8, 1e-5]

export const fixedUnknowns = (fixed: Uint8Array): number[] => {
  const unknowns: number[] = []
  for (let unknown = 0; unknown < fixed.length; unknown++) if (fixed[unknown]) unknowns.push(unknown)
  return unknowns
}

/** A multifrontal Cholesky factorization on a mesh. The structure is worked out once, and serves every `factor`. */
export class SparseCholesky implements Disposable {
  private readonly arena: Arena
  private readonly graph: ElementGraph
  private readonly layout: FrontLayout
  private readonly held: number[]
  private status?: FactorStatus

  constructor(
    private readonly compute: ComputeContext,
    dissection: Dissection,
    fixed: Uint8Array,
  ) {
    this.graph = dissection.graph
    this.arena = new Arena(compute.heap)
    this.layout = this.arena.guard(() => layOutFronts(dissection, fixed, compute.threads, this.arena))
    this.held = fixedUnknowns(fixed)
  }

  private get unknownCount(): number {
    return this.graph.nodeCount * this.graph.unknownsPerNode
  }

  /** Factors the sum of one symmetric matrix for each element, one after the other, and the springs. */
  factor(elementMatrices: Float64Array, springs?: NodalSprings): FactorStatus {
    return this.compute.heap.borrow((scratch) =>
      this.factorStaged({ matrices: scratch.stage(elementMatrices, this.layout.matrixLength), springs }, 0),
    )
  }

  /** Factors a semidefinite matrix well enough to precondition with. */
  factorApproximately(matrix: StagedMatrix): void {
    if (BOOSTS.some((boost) => this.factorStaged(matrix, boost) === 'factored')) return
    throw new SolveError('The stiffness matrix is not positive definite. Check the supports and the material.')
  }

  /** x = A⁻¹ load, with zeros at the fixed unknowns. The two may be the same array. */
  solve(load: Float64Array, x: Float64Array): void {
    this.solveMany([load], [x])
  }

  /** As `solve`, but reads the factor once for several loads. */
  solveMany(loads: Float64Array[], solutions: Float64Array[]): void {
    const { heap } = this.compute
    const length = this.unknownCount
    for (let first = 0; first < loads.length; first += RIGHT_HAND_SIDES_AT_ONCE)
      heap.borrow((scratch) => {
        const batch = loads.slice(first, first + RIGHT_HAND_SIDES_AT_ONCE)
        const vectors = scratch.reserve(8 * length * batch.length)
        const views = batch.map((_, i) => heap.doubles(vectors + 8 * length * i, length))
        batch.forEach((load, i) => views[i].set(load))
        this.solveInPlace(vectors, batch.length)
        views.forEach((view, i) => {
          for (const unknown of this.held) view[unknown] = 0
          solutions[first + i].set(view)
        })
      })
  }

  /** Solves for up to four vectors that follow each other in the solvers' memory. Fixed unknowns are left as they are. */
  solveInPlace(vectors: Address, count = 1): void {
    if (this.status !== 'factored') throw new SolveError('There is no factorization to solve with.')
    const { compute } = this
    const { fronts, stages, workBytes } = this.layout
    compute.heap.borrow((scratch) => {
      const [kernel, lanes] =
        count > 1 ? (['substituteFour', RIGHT_HAND_SIDES_AT_ONCE] as const) : (['substitute', 1] as const)
      const operands = [vectors, scratch.reserve(lanes * workBytes), count, 8 * this.unknownCount]
      for (const backward of [0, 1])
        for (const stage of backward ? [...stages].reverse() : stages) {
          const isShared = compute.tasksFor(NANOSECONDS_PER_FACTOR_BYTE * stage.factorBytes * count) > 1
          compute[isShared ? 'run' : 'runAlone'](kernel, stage.count, fronts, stage.ranges, backward, ...operands)
        }
    })
  }

  dispose(): void {
    this.status = undefined
    this.arena.dispose()
  }

  private factorStaged({ matrices = 0, cells = 0, weights = 0, springs }: StagedMatrix, boost: number): FactorStatus {
    const { compute, layout } = this
    const { fronts } = layout
    this.status = undefined
    this.status = compute.heap.borrow((scratch) => {
      layout.reserveUpdates(scratch)
      const blocks = springs?.nodes.length ? this.spreadSprings(springs, scratch) : 0
      const rooms = cells && scratch.reserve(CELL_ROOM_BYTES * Math.max(...layout.stages.map(({ count }) => count)))
      const assembly = scratch.integers(9)
      assembly.set([
        0,
        this.graph.unknownsPerNode,
        layout.elements,
        layout.elementRows,
        matrices,
        weights,
        blocks,
        cells,
        rooms,
      ])
      for (const [level, { ranges, count, multiplications }] of layout.stages.entries()) {
        const threads = compute.tasksFor(NANOSECONDS_PER_MULTIPLICATION * multiplications)
        const run = threads > 1 ? 'run' : 'runAlone'
        const step = multiplications > MULTIPLICATIONS_PER_STEP * threads ? threads : count
        for (let first = 0; first < count; first += step) {
          const [batch, tasks] = [ranges + 8 * first, Math.min(step, count - first)]
          compute.interrupt()
          compute[run](
            level === 0 ? 'factorSubtrees' : 'factorFrontPivots',
            tasks,
            fronts,
            batch,
            assembly.byteOffset,
            boost,
          )
          if (assembly[0] !== 0) return 'not positive definite'
          if (level === 0) continue
          compute[run]('eliminateFrontBoundaries', tasks * threads, fronts, batch, threads)
          compute.interrupt()
          compute[run]('updateFrontBoundaries', tasks * threads, fronts, batch, threads)
        }
      }
      return 'factored'
    })
    return this.status
  }

  private spreadSprings({ nodes, blocks }: NodalSprings, scratch: Arena): Address {
    const size = this.graph.unknownsPerNode ** 2
    const spread = scratch.doubles(size * this.graph.nodeCount)
    nodes.forEach((node, i) => {
      for (let entry = 0; entry < size; entry++) spread[node * size + entry] += blocks[i * size + entry]
    })
    return spread.byteOffset
  }
}
