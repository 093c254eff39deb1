import type { StudyJson } from '../../main/protocol'
import { asList, valueAt, withValue } from '../study/json'

const KEYS = ['keepSolid', 'keepEmpty'] as const

/** What a region is to a part. */
export type Role = (typeof KEYS)[number] | undefined

export const roleOf = (json: StudyJson, part: number, region: string): Role =>
  KEYS.find((key) => asList(valueAt(json, ['parts', part, key])).includes(region))

export function withRole(json: StudyJson, part: number, region: string, role: Role): StudyJson {
  return KEYS.reduce((next, key) => {
    const others = asList(valueAt(next, ['parts', part, key])).filter((name) => name !== region)
    const names = key === role ? [...others, region] : others
    return withValue(next, ['parts', part, key], names.length > 0 ? names : undefined)
  }, json)
}
