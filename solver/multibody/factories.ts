import type { AnalysisContext } from '../analysis/analysis'
import type { MultibodySpec } from '../study/mechanism'
import { MultibodyAnalysis } from './analysis'
import { createLoadHistory } from './load-history'

export const MECHANISM_ANALYSIS_FACTORIES = {
  multibody: (spec: MultibodySpec, context: AnalysisContext): MultibodyAnalysis => new MultibodyAnalysis(spec, context),
  loadHistory: createLoadHistory,
}
