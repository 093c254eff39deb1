import type { StudyJson } from '../../main/protocol'
import { findResponse, RESPONSE_SCHEMAS } from '../../solver/study/schema/responses'
import { kindsOf } from '../forms/options'
import { nodeAt, variantOf } from '../forms/schema'
import { asList, asObject, valueAt } from '../study/json'

export type Sense = 'minimize' | 'maximize'

/** An objective in a designer's words. */
export interface Aim {
  label: string
  hint?: string
  sense?: Sense
  response?: string
}

const AIMS: Aim[] = RESPONSE_SCHEMAS.flatMap(({ name, aim }) => (aim ? [{ ...aim, response: name }] : [])).sort(
  (a, b) => a.rank - b.rank,
)

export const NO_AIM: Aim = {
  label: 'Analyse only',
  hint: 'The design space is analysed as it is, and no shape is made.',
}

export function senseOf(json: StudyJson): Sense {
  return valueAt(json, ['optimization', 'maximize']) === undefined ? 'minimize' : 'maximize'
}

export function aimOf(json: StudyJson): Aim {
  if (json.optimization === undefined) return NO_AIM
  const sense = senseOf(json)
  const objective = asObject(valueAt(json, ['optimization', sense]))
  const known = AIMS.find((aim) => aim.sense === sense && aim.response === objective.response)
  const title = variantOf(nodeAt(json, ['optimization', sense]) ?? {}, objective)?.title ?? 'value'
  return (
    known ?? {
      label: `${sense === 'minimize' ? 'Least' : 'Most'} ${title.toLowerCase()}`,
      sense,
      response: String(objective.response),
    }
  )
}

/** Whether a study is of the sort that can give a response. */
export function suits(json: StudyJson, response: unknown): boolean {
  const types = asList(json.analyses).map((analysis) => asObject(analysis).type)
  const moves = json.mechanism !== undefined || types.includes('loadHistory')
  const needed = findResponse(response)?.needs.analysis
  if (needed === 'static') return !moves || types.includes('static')
  return moves || needed !== 'motion'
}

export function aimsFor(json: StudyJson): Aim[] {
  const responses = kindsOf(nodeAt(json, ['optimization', 'minimize']) ?? {}).map(({ mark }) => mark.response)
  return AIMS.filter(({ response }) => responses.includes(response) && suits(json, response))
}
