import type { StaticSpec } from '../study/analyses'
import type { TransientSpec } from '../study/dynamics'
import type { AnalysisContext } from './analysis'
import { BucklingAnalysis } from './buckling'
import { FatigueAnalysis } from './fatigue'
import { HarmonicAnalysis } from './harmonic'
import type { LargeDeformationAnalysis } from './large-deformation/analysis'
import { createLargeDeformation } from './large-deformation/design'
import { ModalAnalysis } from './modal'
import { DirectTransient } from './newmark'
import { StaticAnalysis } from './static'
import { TransientAnalysis } from './transient'

/** The analyses of a single part, by their type in the study. */
export const PART_ANALYSIS_FACTORIES = {
  static: (spec: StaticSpec, context: AnalysisContext): StaticAnalysis | Promise<LargeDeformationAnalysis> =>
    spec.largeDeformation ? createLargeDeformation(spec, context) : new StaticAnalysis(spec, context),
  modal: ModalAnalysis.create,
  buckling: BucklingAnalysis.create,
  harmonic: HarmonicAnalysis.create,
  transient: (spec: TransientSpec, context: AnalysisContext): Promise<TransientAnalysis | DirectTransient> =>
    (spec.method === 'direct' ? DirectTransient : TransientAnalysis).create(spec, context),
  fatigue: FatigueAnalysis.create,
}
