import type { Grid, GridMesh } from '../core/grid'
import { HEAP_BYTES } from '../kernels/heap'
import type { Team } from '../kernels/team'
import { ConjugateGradients } from './conjugate-gradients'
import { createDirectMethod } from './direct-method'
import type { LinearSolver } from './types'

/** A model fits when `estimateSolverMemory` is at most this. */
export const SOLVER_MEMORY_LIMIT = HEAP_BYTES

export function createLinearSolver(
  team: Team,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
  method?: 'direct' | 'multigrid',
): LinearSolver {
  void method
  return new ConjugateGradients(team, mesh, fixed, createDirectMethod(team, mesh, poissonsRatio, fixed))
}

/** The bytes of WebAssembly memory that one solver, the element kernels and a filter take together. */
export function estimateSolverMemory(grid: Grid, elementCount: number): number {
  return elementCount * (grid.dimension === 2 ? 600 + 90 * Math.log2(elementCount + 1) : 370)
}
