import type { StudyJson } from '../../main/protocol'
import { inspectStudy, type StudyInspection } from '../../solver/study/parse'
import type { Study } from '../../solver/study/schema'
import { valueAt, withValue } from './json'

const MAX_OMISSIONS = 40

/** The study less whatever is unfinished or wrong in it, so that the rest can be drawn meanwhile. Never run it. */
export function drawableStudy(json: StudyJson, inspection: StudyInspection): Study | undefined {
  let rest = json
  let { study, problems } = inspection
  for (let omitted = 0; !study && omitted < MAX_OMISSIONS; omitted++) {
    const path = [...problems[0].path]
    // A list of numbers with one left out would mean something else.
    const isEntry = (): boolean => typeof path.at(-1) === 'number' && typeof valueAt(rest, path) !== 'object'
    while (path.length > 0 && (valueAt(rest, path) === undefined || isEntry())) path.pop()
    if (path.length === 0) return undefined
    rest = withValue(rest, path, undefined)
    ;({ study, problems } = inspectStudy(rest))
  }
  return study
}
