import { SolveError } from '../../core/errors'
import { cornerCount, unknownCount, type GridMesh } from '../../core/grid'
import { Arena, type Address } from '../../runtime/heap'
import type { Team } from '../../runtime/compute-context'
import type { Disposable } from '../../kernels/types'
import { dissect } from './dissection'
import { layOutFronts, type FrontLayout } from './fronts'
import type { NodalSprings } from '../types'

export type FactorStatus = 'factored' | 'not positive definite'

/** In the team's memory: a matrix for each element, or k₀ and m₀ with a pair of weights for each element. */
export interface StagedMatrix {
  matrices: Address
  weights?: Address
  springs?: NodalSprings
}

const NANOSECONDS_PER_MULTIPLICATION = 0.15
const NANOSECONDS_PER_FACTOR_BYTE = 0.05
/** The most multiplications that a thread does between two chances to cancel. */
const MULTIPLICATIONS_PER_STEP = 1e9
const RIGHT_HAND_SIDES_AT_ONCE = 4
/** Shares by which the diagonal is raised, in turn, when round-off spoils a pivot of a preconditioner. */
const BOOSTS = [0, 1e-14, 1e-11, 1e-8, 1e-5]

export const fixedUnknowns = (fixed: Uint8Array): number[] => {
  const unknowns: number[] = []
  for (let unknown = 0; unknown < fixed.length; unknown++) if (fixed[unknown]) unknowns.push(unknown)
  return unknowns
}

/** A multifrontal Cholesky factorization on a mesh. The structure is worked out once, and serves every `factor`. */
export class SparseCholesky implements Disposable {
  private readonly arena: Arena
  private readonly layout: FrontLayout
  private readonly held: number[]
  private status?: FactorStatus

  constructor(
    private readonly team: Team,
    private readonly mesh: GridMesh,
    fixed: Uint8Array,
    dissection = dissect(mesh),
  ) {
    this.arena = new Arena(team.heap)
    this.layout = this.arena.guard(() => layOutFronts(mesh, dissection, fixed, team.threads, this.arena))
    this.held = fixedUnknowns(fixed)
  }

  /** Factors the sum of one symmetric 8 × 8 or 24 × 24 matrix for each element, one after the other, and the springs. */
  factor(elementMatrices: Float64Array, springs?: NodalSprings): FactorStatus {
    const { grid, elementCount } = this.mesh
    const length = elementCount * (grid.dimension * cornerCount(grid)) ** 2
    return this.team.heap.borrow((scratch) =>
      this.factorStaged({ matrices: scratch.stage(elementMatrices, length), springs }, 0),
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
    const { heap } = this.team
    const length = unknownCount(this.mesh)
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

  /** Solves for up to four vectors that follow each other in the team's memory. Fixed unknowns are left as they are. */
  solveInPlace(vectors: Address, count = 1): void {
    if (this.status !== 'factored') throw new SolveError('There is no factorization to solve with.')
    const { team } = this
    const { fronts, stages, workBytes } = this.layout
    team.heap.borrow((scratch) => {
      const [kernel, lanes] =
        count > 1 ? (['substituteFour', RIGHT_HAND_SIDES_AT_ONCE] as const) : (['substitute', 1] as const)
      const operands = [vectors, scratch.reserve(lanes * workBytes), count, 8 * unknownCount(this.mesh)]
      for (const backward of [0, 1])
        for (const stage of backward ? [...stages].reverse() : stages) {
          const isShared = team.tasksFor(NANOSECONDS_PER_FACTOR_BYTE * stage.factorBytes * count) > 1
          team[isShared ? 'run' : 'runAlone'](kernel, stage.count, fronts, stage.ranges, backward, ...operands)
        }
    })
  }

  dispose(): void {
    this.status = undefined
    this.arena.dispose()
  }

  private factorStaged({ matrices, weights = 0, springs }: StagedMatrix, boost: number): FactorStatus {
    const { team, layout } = this
    const { fronts } = layout
    this.status = undefined
    this.status = team.heap.borrow((scratch) => {
      layout.reserveUpdates(scratch)
      const blocks = springs?.nodes.length ? this.spreadSprings(springs, scratch) : 0
      const assembly = scratch.integers(7)
      assembly.set([0, this.mesh.grid.dimension, layout.elements, layout.elementRows, matrices, weights, blocks])
      for (const [level, { ranges, count, multiplications }] of layout.stages.entries()) {
        const threads = team.tasksFor(NANOSECONDS_PER_MULTIPLICATION * multiplications)
        const run = threads > 1 ? 'run' : 'runAlone'
        const step = multiplications > MULTIPLICATIONS_PER_STEP * threads ? threads : count
        for (let first = 0; first < count; first += step) {
          const [batch, tasks] = [ranges + 8 * first, Math.min(step, count - first)]
          team.interrupt()
          team[run](
            level === 0 ? 'factorSubtrees' : 'factorFrontPivots',
            tasks,
            fronts,
            batch,
            assembly.byteOffset,
            boost,
          )
          if (assembly[0] !== 0) return 'not positive definite'
          if (level === 0) continue
          team[run]('eliminateFrontBoundaries', tasks * threads, fronts, batch, threads)
          team.interrupt()
          team[run]('updateFrontBoundaries', tasks * threads, fronts, batch, threads)
        }
      }
      return 'factored'
    })
    return this.status
  }

  private spreadSprings({ nodes, blocks }: NodalSprings, scratch: Arena): Address {
    const size = this.mesh.grid.dimension ** 2
    const spread = scratch.doubles(size * this.mesh.nodeCount)
    nodes.forEach((node, i) => {
      for (let entry = 0; entry < size; entry++) spread[node * size + entry] += blocks[i * size + entry]
    })
    return spread.byteOffset
  }
}
