import type { Analysis } from '../analysis/analysis'
import { formatPath, InputError, type StudyPath } from '../core/errors'
import type { Quantity } from '../core/views'
import type { Model } from '../fem/model'
import type { OptimizationSpec } from '../study/schema/optimization'
import { RESPONSE_SCHEMAS, type ResponseSpec } from '../study/schema/responses'
import { buildRules } from './rules'
import type { Rule } from './rules/rule'
import { createResponse } from './responses'
import type { Response, Side } from './responses/response'

export interface Measure {
  label: string
  quantity: Quantity
  path: StudyPath
  response: Response
}

export interface Limit extends Measure {
  min?: number
  max?: number
  /** A manufacturing rule's way to do better after a miss. False when it has none. */
  tighten?(): boolean
}

/** The objective and limits of a study, bound to one model. */
export interface Goal {
  objective: Measure & { side: Side }
  limits: Limit[]
  analyses: Analysis[]
  /** The manufacturing rules of each structure. Each also has a limit. */
  rules: Rule[][]
}

export async function buildGoal(spec: OptimizationSpec, model: Model, analyses: Analysis[]): Promise<Goal> {
  const measure = async (given: ResponseSpec, ...keys: StudyPath): Promise<Measure> => {
    const path = ['optimization', ...keys]
    const response = await createResponse(given, { model, analyses, path, key: formatPath(path) })
    const { title, quantity } = RESPONSE_SCHEMAS.filter(({ name }) => name === given.response)[0]
    return { label: response.subject ? `${title} ${response.subject}` : title, quantity, path, response }
  }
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
  return { analyses, rules, objective: { ...objective, side: spec.minimize ? 'upper' : 'lower' }, limits }
}

/** No surface can be cut to an exact figure, so a limit with min = max is met within this share of it. */
const EQUALITY_BAND = 0.002

/** By what share of its bound a value misses a limit. Zero or less when it is met. */
export function excess({ min, max }: Pick<Limit, 'min' | 'max'>, value: number, scale?: number): number {
  if (Number.isNaN(value)) return Infinity
  const size = (bound: number): number => scale ?? (Math.abs(bound) || 1)
  const over = max === undefined ? -Infinity : (value - max) / size(max)
  const under = min === undefined ? -Infinity : (min - value) / size(min)
  const width = min === undefined || max === undefined ? Infinity : (max - min) / size(max)
  return Math.max(over, under) - Math.max(1e-9, EQUALITY_BAND - width / 2)
}
