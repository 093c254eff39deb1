import type { Analysis } from '../analysis/analysis'
import { formatPath, InputError, type StudyPath } from '../core/errors'
import type { Model } from '../fem/model'
import type { OptimizationSpec } from '../study/schema/optimization'
import { responseNamed, type ResponseSpec } from '../study/schema/responses'
import { hasShapeStage, requireShapeStage } from '../study/verification'
import { buildGuides, needsGuides } from './guides'
import type { Limit, Measure } from './measure'
import { createResponse } from './responses'
import type { Response, Side } from './responses/response'
import { buildRules } from './rules'
import type { Rule } from './rules/rule'

/** The objective and limits of a study, bound to one model. */
export interface Goal {
  objective: Measure & { side: Side }
  limits: Limit[]
  analyses: Analysis[]
  /** The manufacturing rules of each structure. Each also has a limit. */
  rules: Rule[][]
  /** Flexibilities that steer the layout where the objective alone would let a load path fade. */
  guides: Measure[]
}

export async function buildGoal(spec: OptimizationSpec, model: Model, analyses: Analysis[]): Promise<Goal> {
  const measure = async (given: ResponseSpec, ...keys: StudyPath): Promise<Measure> => {
    const path = ['optimization', ...keys]
    const sources: Analysis[] = []
    const response = await createResponse(given, { model, analyses, sources, path, key: formatPath(path) })
    const { title, quantity } = responseNamed(given.response)
    return {
      label: response.subject ? `${title} ${response.subject}` : title,
      quantity,
      path,
      response,
      spec: given,
      sources,
    }
  }
  requireShapeStage(model.study)
  const sense = spec.minimize ? 'minimize' : 'maximize'
  const objective = await measure(spec[sense] as ResponseSpec, sense)
  const limits: Limit[] = []
  for (const [i, limit] of spec.constraints.entries()) {
    limits.push({ ...(await measure(limit, 'constraints', i)), min: limit.min, max: limit.max })
  }
  if (spec.minimize && objective.response.volumeOf && limits.length === 0) {
    const reason =
      'is empty, so the lightest design is nothing at all. Limit the stress, a displacement or a frequency.'
    throw new InputError(reason, ['optimization', 'constraints'])
  }
  const manufacturing = model.structures.map((structure) => buildRules(spec.manufacturing ?? [], model, structure))
  limits.push(...manufacturing.flatMap((each) => each.limits))
  const rules = manufacturing.map((each) => each.rules)
  const isGuided = hasShapeStage(model.study) && !model.structures[0].exported && needsGuides(objective, sense)
  const guides = isGuided ? await buildGuides([objective, ...limits], model, analyses) : []
  return { analyses, rules, guides, objective: { ...objective, side: spec.minimize ? 'upper' : 'lower' }, limits }
}

/** The same response on another model of the same shapes. */
export async function rebindResponse(
  { spec, path }: Measure,
  model: Model,
  analyses: Analysis[],
  isMoving = false,
): Promise<Response> {
  return createResponse(spec!, { model, analyses, isMoving, path, key: formatPath(path) })
}
