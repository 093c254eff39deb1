import { lazy } from '../core/lazy'
import type { StaticSpec } from '../study/analyses'
import type { TransientSpec } from '../study/dynamics'
import type { AnalysisContext } from './analysis'
import type { LargeDeformationAnalysis } from './large-deformation/analysis'
import type { DirectTransient } from './newmark'
import { StaticAnalysis } from './static'
import type { TransientAnalysis } from './transient'

const largeDeformation = lazy(async () => (await import('./large-deformation/design')).createLargeDeformation)
const directTransient = lazy(async () => (await import('./newmark')).DirectTransient.create)
const modalTransient = lazy(async () => (await import('./transient')).TransientAnalysis.create)

/** The analyses of a single part, by their type in the study. */
export const PART_ANALYSIS_FACTORIES = {
  static: (spec: StaticSpec, context: AnalysisContext): StaticAnalysis | Promise<LargeDeformationAnalysis> =>
    spec.largeDeformation ? largeDeformation(spec, context) : new StaticAnalysis(spec, context),
  modal: lazy(async () => (await import('./modal')).ModalAnalysis.create),
  buckling: lazy(async () => (await import('./buckling')).BucklingAnalysis.create),
  harmonic: lazy(async () => (await import('./harmonic')).HarmonicAnalysis.create),
  transient: (spec: TransientSpec, context: AnalysisContext): Promise<TransientAnalysis | DirectTransient> =>
    (spec.method === 'direct' ? directTransient : modalTransient)(spec, context),
  fatigue: lazy(async () => (await import('./fatigue')).FatigueAnalysis.create),
}
