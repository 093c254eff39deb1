// The window shows these figures while a study is edited, so this file needs nothing of Node.
import type { Grid } from '../core/grid'

/** A model fits when `estimateSolverMemory` is at most this: what WebAssembly can address, less its last page. */
export const SOLVER_MEMORY_LIMIT = 2 ** 32 - 2 ** 16

/**
 * The multiplications that multigrid may spend on factoring its coarsest level. The finer that level is, the better thin
 * members are told apart. This lets it take about a quarter of a solve.
 */
export const coarsestBudget = (elementCount: number): number => Math.min(2500 * elementCount, 8e9)

/** The bytes of a sparse Cholesky factor of the mesh, with its work space. In 3D they follow the part's cross-section. */
export function estimateFactorMemory({ dimension, counts }: Grid, elementCount: number): number {
  if (dimension === 2) return elementCount * (600 + 90 * Math.log2(elementCount + 1))
  const shortest = Math.min(...counts, Math.cbrt(elementCount))
  const section = Math.min(elementCount / Math.max(...counts), elementCount ** (2 / 3))
  return elementCount * (2500 + 1500 * shortest * (1 + Math.log2(Math.max(1, section / shortest ** 2)) / 2))
}

/** The bytes of WebAssembly memory that one solver, the element kernels and a filter take together. */
export function estimateSolverMemory(grid: Grid, elementCount: number): number {
  if (grid.dimension === 2) return estimateFactorMemory(grid, elementCount)
  return 290 * elementCount + 70 * coarsestBudget(elementCount) ** (2 / 3)
}
