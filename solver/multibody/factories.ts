import type { AnalysisContext } from '../analysis/analysis'
import { lazy } from '../core/lazy'
import type { MultibodySpec } from '../study/schema/mechanism'
import type { MultibodyAnalysis } from './analysis'

export const MECHANISM_ANALYSIS_FACTORIES = {
  multibody: async (spec: MultibodySpec, context: AnalysisContext): Promise<MultibodyAnalysis> =>
    new (await import('./analysis')).MultibodyAnalysis(spec, context),
  loadHistory: lazy(async () => (await import('./load-history')).createLoadHistory),
}
