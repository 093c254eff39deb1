import type * as z from 'zod'
import { InputError, type StudyPath } from '../../core/errors'
import type { Dimension } from '../../core/vector'
import { studySchema, type Study } from '../schema'
import type { PartSpec } from '../schema/part'
import { walkStudy } from '../walk'
import { checkMechanism } from './mechanism-checks'
import { suggest } from './messages'

export const partDimension = (part: PartSpec): Dimension => (part.thickness === undefined ? 3 : 2)

function namesOf(study: Study, kind: z.GlobalMeta['reference']): string[] | undefined {
  if (kind === 'region') return Object.keys(study.regions)
  if (kind === 'probe') return Object.keys(study.probes)
  if (kind === 'part') return study.parts.map((part) => part.name)
  if (kind === 'connection') return study.connections.map((connection) => connection.name)
  if (kind === 'analysis') return study.analyses.map((analysis) => analysis.name)
  return undefined
}

/** Names become file names, and some file systems ignore case. */
export function repeatedNames(items: readonly { name: string }[], path: StudyPath): InputError[] {
  const names = items.map((item) => item.name.toLowerCase())
  return names.flatMap((name, i) =>
    names.indexOf(name) < i
      ? [new InputError(`"${items[i].name}" is used twice. Rename one.`, [...path, i, 'name'])]
      : [],
  )
}

function coordinateProblem(study: Study, count: number, path: StudyPath): InputError | undefined {
  const parts = path[0] === 'parts' ? [study.parts[path[1] as number]] : study.parts
  if (parts.length === 0 || parts.some((part) => partDimension(part) === count)) return undefined
  // A 2D part may spin about an axis in its plane, and a mechanism checks its own dimension.
  if (path[0] === 'mechanism' || path.at(-1) === 'moment' || path.at(-1) === 'axis') return undefined
  if (count === 3) return new InputError('has three coordinates, but a part with a thickness is 2D. Give two.', path)
  const remedy = path[0] === 'parts' ? 'Give the part a thickness to make it 2D, or give three.' : 'Give three.'
  return new InputError(`has two coordinates, but the part is 3D. ${remedy}`, path)
}

function missingItems(study: Study): InputError[] {
  const problems: InputError[] = []
  if (study.parts.length === 0 && !study.mechanism) problems.push(new InputError('is empty. Add a part.', ['parts']))
  if (study.analyses.length === 0) {
    problems.push(new InputError('is empty. Add an analysis, such as a static load case.', ['analyses']))
  }
  const requirePart = (part: string | undefined, ...path: StudyPath): void => {
    if (part !== undefined || study.parts.length <= 1) return
    problems.push(new InputError('is missing. The study has several parts: name one.', [...path, 'part']))
  }
  study.analyses.forEach((analysis, i) => {
    if (analysis.type !== 'multibody' && analysis.type !== 'fatigue') requirePart(analysis.part, 'analyses', i)
  })
  study.connections.forEach(({ part }, i) => requirePart(part, 'connections', i))
  return problems
}

/** What is wrong between the keys of a study that passed its schema. No file is read. */
export function crossCheck(study: Study): InputError[] {
  const problems = (['parts', 'connections', 'analyses'] as const).flatMap((key) => repeatedNames(study[key], [key]))
  walkStudy(studySchema, study, (value, hints, path) => {
    const names = namesOf(study, hints.reference)
    if (names && typeof value === 'string' && !names.includes(value)) {
      problems.push(new InputError(`there is no ${hints.reference} "${value}". ${suggest(value, names)}`, path))
    }
    const problem = hints.coordinates && Array.isArray(value) && coordinateProblem(study, value.length, path)
    if (problem) problems.push(problem)
  })
  return [...problems, ...missingItems(study), ...checkMechanism(study)]
}
