import type { StudyJson } from '../../main/protocol'
import { findResponse } from '../../solver/study/schema/responses'
import { startingValue } from '../forms/defaults'
import { kindsOf, type Kind } from '../forms/options'
import { nodeAt } from '../forms/schema'
import { surroundings } from '../forms/surroundings'
import { withAnalysis } from '../loads/load-actions'
import { withItem } from '../study/items'
import { asList, asObject, withValue, type JsonObject } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { suits, type Aim } from './aims'

const LIMITS = ['optimization', 'constraints']

const measuresAmount = (response: unknown): boolean => findResponse(response)?.measuresAmount ?? false

/** The side on which people limit a response. */
export const usualBound = (response: unknown): 'min' | 'max' => findResponse(response)?.usualLimit?.side ?? 'max'

export function limitKinds(): Kind[] {
  const { json } = useStudyStore()
  return kindsOf(nodeAt(json, [...LIMITS, 0]) ?? {}).filter(({ mark }) => suits(json, mark.response))
}

function withAnalysisFor(json: StudyJson, response: string): StudyJson {
  const type = findResponse(response)?.needs.analysis
  const present = asList(json.analyses).some((analysis) => asObject(analysis).type === type)
  // The first load brings a static analysis, and a motion needs a mechanism or a file.
  const isAddedElsewhere = type === 'static' || type === 'motion'
  return type === undefined || isAddedElsewhere || present ? json : withAnalysis(json, type).json
}

function usualLimit(response: string): JsonObject {
  const usual = findResponse(response)?.usualLimit
  return usual?.bound === undefined ? { response } : { response, [usual.side]: usual.bound }
}

export function addLimit(response: string, select: boolean): void {
  const store = useStudyStore()
  const node = limitKinds().find(({ mark }) => mark.response === response)?.node ?? {}
  const limit = { ...asObject(startingValue(node, surroundings())), ...usualLimit(response) }
  const { json, item } = withItem(withAnalysisFor(store.json, response), LIMITS, limit)
  store.replace(json, { select: select ? item : undefined })
}

/** The lightest shape needs something to hold it up, and every other aim needs a budget of material. */
function limitsFor(response: string, limits: JsonObject[]): JsonObject[] {
  const others = limits.filter((limit) => limit.response !== response)
  const isAmount = (limit: JsonObject): boolean => measuresAmount(limit.response)
  if (!measuresAmount(response)) return others.some(isAmount) ? others : [usualLimit('volumeFraction'), ...others]
  const demands = others.filter((limit) => !isAmount(limit))
  return demands.length > 0 ? demands : [usualLimit('safetyFactor')]
}

export function withAim(json: StudyJson, { sense, response }: Aim): StudyJson {
  if (!sense || !response) return withValue(json, ['optimization'], undefined)
  const goal = asObject(json.optimization)
  const rest = ['minimize', 'maximize'].reduce((kept, key) => withValue(kept, [key], undefined), goal)
  const constraints = limitsFor(response, asList(goal.constraints).map(asObject))
  return { ...withAnalysisFor(json, response), optimization: { [sense]: { response }, ...rest, constraints } }
}
