import { estimateSolverMemory } from '../algebra/memory'
import { cellCount, type Grid } from '../core/grid'
import type { Study } from '../study/schema'

export const PROGRAM_BYTES = 150e6
const BYTES_PER_CELL = 24

type Workload = Pick<Study, 'analyses' | 'optimization'>

/** Nodal vectors that the analyses keep: a load and a solution, or the blocks of an eigensolver. */
function vectorsKept({ analyses }: Workload): number {
  return analyses.reduce((total, analysis) => {
    const modes = Reflect.get(analysis, 'modes') as unknown
    return total + (analysis.type === 'static' ? 3 : 7 * ((typeof modes === 'number' ? modes : 6) + 3))
  }, 2)
}

/** The bytes that one part takes during a run. */
export function estimatePartMemory(study: Workload, grid: Grid, elements: number): number {
  const perElement = 100 + 8 * grid.dimension * vectorsKept(study) + (study.optimization ? 160 : 0)
  return estimateSolverMemory(grid, elements) + elements * perElement + cellCount(grid) * BYTES_PER_CELL
}
