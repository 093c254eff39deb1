import type { Grid, GridMesh } from '../core/grid'
import { HEAP_BYTES } from '../kernels/heap'
import type { Team } from '../kernels/team'
import { ConjugateGradients } from './conjugate-gradients'
import { createDirectMethod } from './direct-method'
import { createMultigrid } from './multigrid/multigrid'
import type { LinearSolver } from './types'

const LARGEST_DIRECT_SOLID = 1000

/** A model fits when `estimateSolverMemory` is at most this. */
export const SOLVER_MEMORY_LIMIT = HEAP_BYTES

export function createLinearSolver(
  team: Team,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
  method?: 'direct' | 'multigrid',
): LinearSolver {
  const chosen =
    method ?? (mesh.grid.dimension === 2 || mesh.elementCount <= LARGEST_DIRECT_SOLID ? 'direct' : 'multigrid')
  if (chosen === 'multigrid' && mesh.grid.dimension === 2) throw new RangeError('Multigrid needs a 3D mesh.')
  const create = chosen === 'direct' ? createDirectMethod : createMultigrid
  return new ConjugateGradients(team, mesh, fixed, create(team, mesh, poissonsRatio, fixed))
}

/** The bytes of WebAssembly memory that one solver, the element kernels and a filter take together. */
export function estimateSolverMemory(grid: Grid, elementCount: number): number {
  return elementCount * (grid.dimension === 2 ? 600 + 90 * Math.log2(elementCount + 1) : 370)
}
