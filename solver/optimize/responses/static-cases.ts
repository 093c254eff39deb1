import type { Analysis } from '../../analysis/analysis'
import type { LargeDeformationDesign } from '../../analysis/nonlinear/design'
import { StaticAnalysis } from '../../analysis/static/static'

/** A load case with one displacement field and an adjoint for it, whether the deformation is small or large. */
export type StaticCase = StaticAnalysis | LargeDeformationDesign

/** Not by its class, which is loaded only for a study that needs it. */
const isLargeDeformation = (analysis: Analysis): analysis is LargeDeformationDesign => 'complementaryWork' in analysis

export const isStatic = (analysis: Analysis): analysis is StaticCase =>
  analysis instanceof StaticAnalysis || isLargeDeformation(analysis)

/** Turns ∂f/∂stress into ∂f/∂displacement. */
export function stressTransposed(analysis: StaticCase, sensitivities: Float64Array): Float64Array {
  return (isLargeDeformation(analysis) ? analysis : analysis.structure.material).stressTransposed(sensitivities)
}
