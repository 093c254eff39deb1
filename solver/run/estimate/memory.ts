import { estimateFactorMemory, estimateSolverMemory } from '../../algebra/memory'
import { cellCount, cornerCount, type Grid } from '../../core/grid'
import type { Study } from '../../study/schema'
import { responsesOf } from '../../study/schema/optimization'
import { estimateVerification } from './verification'

export const PROGRAM_BYTES = 170e6
const BYTES_PER_CELL = 24
/** Element vectors that a stress response keeps for a load case. */
const STRESS_VECTORS = 8

type Workload = Pick<Study, 'analyses' | 'optimization'>
type Analysis = Study['analyses'][number]

/** Nodal vectors that an analysis keeps: a load and a solution, or the blocks of an eigensolver. */
function vectorsKept(analysis: Analysis): number {
  if (analysis.type === 'static') return 3
  if (analysis.type === 'fatigue') return 0
  const isSuperposed = analysis.type === 'harmonic' || analysis.type === 'transient'
  const stated = Reflect.get(analysis, 'modes') as unknown
  const modes = typeof stated === 'number' ? stated : isSuperposed ? 24 : 6
  return 4 * (modes + Math.max(2, modes / 4)) + 6 + (isSuperposed ? 3 * (modes + 4) : 0)
}

const nonlinearCount = ({ analyses }: Workload): number =>
  analyses.filter((analysis) => analysis.type === 'static' && analysis.largeDeformation).length

const tangentBytes = (grid: Grid, elements: number): number => 8 * elements * (grid.dimension * cornerCount(grid)) ** 2

/** The part of `estimatePartMemory` that is in WebAssembly's memory. Large deformation factors its tangents, in 3D too. */
export function estimateHeapMemory(study: Workload, grid: Grid, elements: number): number {
  const count = nonlinearCount(study)
  const factors = count * (estimateFactorMemory(grid, elements) + tangentBytes(grid, elements))
  return estimateSolverMemory(grid, elements) + factors
}

/** The bytes that one part takes during a run. */
export function estimatePartMemory(study: Study, grid: Grid, elements: number): number {
  const { analyses, optimization } = study
  const nodalVectors = analyses.reduce((total, analysis) => total + vectorsKept(analysis), 0)
  const watchesStress = responsesOf(optimization).some(({ needs }) => needs.stressField)
  const elementVectors = optimization ? 10 + (watchesStress ? STRESS_VECTORS * analyses.length : 0) : 0
  const perElement = 80 + 8 * (grid.dimension * nodalVectors + elementVectors)
  const own = estimateHeapMemory(study, grid, elements) + elements * perElement + cellCount(grid) * BYTES_PER_CELL
  return own + estimateVerification(study, grid.dimension, elements).bytes
}
