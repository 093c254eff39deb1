import type { RunInfo, StudyJson } from '../../main/protocol'
import { inspectStudy } from '../../solver/study/parse'
import type { Study } from '../../solver/study/schema'
import { isObject } from '../study/json'
import { memo } from '../viewport/memo'

export const parsedStudy = memo((json: StudyJson): Study | undefined => inspectStudy(json).study)

const sortKeys = (_key: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** Equal for studies that differ only in their words, in the order of keys, or in how a quantity is written. */
const substance = memo((json: StudyJson): string => {
  const wording = { title: undefined, description: undefined, $schema: undefined }
  return JSON.stringify({ ...(parsedStudy(json) ?? json), ...wording }, sortKeys)
})

export const sameStudy = (one: StudyJson, other: StudyJson): boolean => substance(one) === substance(other)

export const isStale = (run: Pick<RunInfo, 'study' | 'filesChanged'>, edited: StudyJson): boolean =>
  run.filesChanged || !sameStudy(run.study, edited)
