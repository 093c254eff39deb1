import type { RunInfo, StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import { inspectStudy } from '../../solver/study/parse'
import type { Study } from '../../solver/study/schema'
import { startsWith, valueAt } from '../study/json'
import { memo } from '../viewport/memo'

export const parsedStudy = memo((json: StudyJson): Study | undefined => inspectStudy(json).study)

const WORDING = ['title', 'description', '$schema']

function differences(one: unknown, other: unknown, path: StudyPath = []): StudyPath[] {
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return one === other ? [] : [path]
  const keys = [...new Set([...Object.keys(one), ...Object.keys(other)])]
  return keys.flatMap((key) => differences(valueAt(one, [key]), valueAt(other, [key]), [...path, key]))
}

/** Where two studies differ, other than in their words, the order of their keys, or how a quantity is written. */
const changes = (one: StudyJson, other: StudyJson): StudyPath[] =>
  differences(parsedStudy(one) ?? one, parsedStudy(other) ?? other).filter(([key]) => !WORDING.includes(String(key)))

type Solved = Pick<RunInfo, 'study' | 'filesChanged' | 'comparison'>

/** A case of a sweep or comparison may differ from the study in whatever it differs in from the `others`. */
export function isStale(run: Solved, edited: StudyJson, others: Solved[] = []): boolean {
  const fellows = others.filter(({ comparison }) => comparison !== undefined && comparison === run.comparison)
  const varied = fellows.flatMap(({ study }) => changes(run.study, study))
  return run.filesChanged || changes(run.study, edited).some((path) => !varied.some((start) => startsWith(path, start)))
}
