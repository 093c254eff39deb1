import type { StaticSpec } from '../study/analyses'
import type { AnalysisContext } from './analysis'
import { BucklingAnalysis } from './buckling'
import { ModalAnalysis } from './modal'
import { StaticAnalysis } from './static'

/** The analyses of a single part, by their type in the study. */
export const PART_ANALYSIS_FACTORIES = {
  static: (spec: StaticSpec, context: AnalysisContext): StaticAnalysis => new StaticAnalysis(spec, context),
  modal: ModalAnalysis.create,
  buckling: BucklingAnalysis.create,
}
