import type { Analysis, AnalysisContext } from '../analysis/analysis'
import { PART_ANALYSIS_FACTORIES } from '../analysis/factories'
import { InputError } from '../core/errors'
import type { Model } from '../fem/model'
import { MECHANISM_ANALYSIS_FACTORIES } from '../multibody/factories'
import type { AnalysisSpec, AnalysisSpecOf } from '../study/schema'

type Factory<Spec> = (spec: Spec, context: AnalysisContext) => Analysis | Promise<Analysis>

const FACTORIES = {
  ...PART_ANALYSIS_FACTORIES,
  ...MECHANISM_ANALYSIS_FACTORIES,
} satisfies { [Type in AnalysisSpec['type']]: Factory<AnalysisSpecOf<Type>> }

/** What an analysis of each type puts into result.json. */
export type AnalysisResults = {
  [Type in AnalysisSpec['type']]: ReturnType<Awaited<ReturnType<(typeof FACTORIES)[Type]>>['report']>['result']
}

/** The study's analyses on a model, in the study's order. */
export async function createAnalyses(model: Model): Promise<Analysis[]> {
  const specs = model.study.analyses
  const made = new Map<string, Analysis>()
  const create = async (name: string, waiting: string[]): Promise<Analysis> => {
    const index = specs.findIndex((spec) => spec.name === name)
    const path = ['analyses', index]
    if (waiting.includes(name)) throw new InputError(`"${name}" builds on itself. Break the circle.`, path)
    const context: AnalysisContext = { model, path, analysis: (other) => create(other, [...waiting, name]) }
    const analysis =
      made.get(name) ?? (await (FACTORIES[specs[index].type] as Factory<AnalysisSpec>)(specs[index], context))
    made.set(name, analysis)
    return analysis
  }
  const analyses: Analysis[] = []
  for (const { name } of specs) analyses.push(await create(name, []))
  return analyses
}
