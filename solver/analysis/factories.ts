import { lazy } from '../core/lazy'
import type { StaticSpec } from '../study/schema/analyses'
import type { TransientSpec } from '../study/schema/dynamics'
import type { AnalysisContext } from './analysis'
import type { DirectTransient } from './dynamics/newmark'
import type { TransientAnalysis } from './dynamics/transient'
import type { LargeDeformationAnalysis } from './nonlinear/analysis'
import { StaticAnalysis } from './static/static'

const largeDeformation = lazy(async () => (await import('./nonlinear/design')).createLargeDeformation)
const directTransient = lazy(async () => (await import('./dynamics/newmark')).DirectTransient.create)
const modalTransient = lazy(async () => (await import('./dynamics/transient')).TransientAnalysis.create)

/** The analyses of a single part, by their type in the study. */
export const PART_ANALYSIS_FACTORIES = {
  static: (spec: StaticSpec, context: AnalysisContext): StaticAnalysis | Promise<LargeDeformationAnalysis> =>
    spec.largeDeformation ? largeDeformation(spec, context) : new StaticAnalysis(spec, context),
  modal: lazy(async () => (await import('./eigen/modal')).ModalAnalysis.create),
  buckling: lazy(async () => (await import('./eigen/buckling')).BucklingAnalysis.create),
  harmonic: lazy(async () => (await import('./dynamics/harmonic')).HarmonicAnalysis.create),
  transient: (spec: TransientSpec, context: AnalysisContext): Promise<TransientAnalysis | DirectTransient> =>
    (spec.method === 'direct' ? directTransient : modalTransient)(spec, context),
  fatigue: lazy(async () => (await import('./fatigue/fatigue')).FatigueAnalysis.create),
}
