// The window shows these figures while a study is edited, so this file needs nothing of Node.
import type { Grid } from '../core/grid'

/** A model fits when `estimateSolverMemory` is at most this: what WebAssembly can address, less its last page. */
export const SOLVER_MEMORY_LIMIT = 2 ** 32 - 2 ** 16

/** The bytes of WebAssembly memory that one solver, the element kernels and a filter take together. */
export function estimateSolverMemory(grid: Grid, elementCount: number): number {
  return elementCount * (grid.dimension === 2 ? 600 + 90 * Math.log2(elementCount + 1) : 370)
}
