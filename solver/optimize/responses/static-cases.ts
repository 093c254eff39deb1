import type { Analysis } from '../../analysis/analysis'
import { LargeDeformationDesign } from '../../analysis/large-deformation/design'
import { StaticAnalysis } from '../../analysis/static'
import { scaleInPlace } from '../../core/arrays'

/** A load case with one displacement field and an adjoint for it, whether the deformation is small or large. */
export type StaticCase = StaticAnalysis | LargeDeformationDesign

export const isStatic = (analysis: Analysis): analysis is StaticCase =>
  analysis instanceof StaticAnalysis || analysis instanceof LargeDeformationDesign

/** Turns ∂f/∂stress into ∂f/∂displacement. */
export function stressTransposed(analysis: StaticCase, slopes: Float64Array): Float64Array {
  if (analysis instanceof LargeDeformationDesign) return analysis.stressTransposed(slopes)
  const { structure } = analysis
  const result = structure.nodalVector()
  structure.kernels.centerStressTransposed(slopes, result)
  scaleInPlace(result, structure.part.material.youngsModulus)
  return result
}
