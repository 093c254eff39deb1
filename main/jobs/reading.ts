import { InputError } from '../../solver/core/errors'
import { readGeometryFile } from '../../solver/formats/geometry-file'
import { loadGeometry } from '../../solver/model/geometry'
import { checkStudy } from '../../solver/run/check-study'
import type { StudyCheck } from '../../solver/run/types'
import { inspectStudy, parseStudy } from '../../solver/study/parse'
import type { PartFile, PreviewGeometry } from '../protocol/types'
import type { Source } from '../storage/source'
import type { Task } from './task'

export async function check(source: Source, task: Task): Promise<StudyCheck> {
  const report = await checkStudy(parseStudy(source.study), task.context(source.folder, 1))
  return { ...report, warnings: [...(source.warnings ?? []), ...report.warnings] }
}

export async function geometry(source: Source, task: Task): Promise<PreviewGeometry> {
  const { study, problems } = inspectStudy(source.study)
  if (!study) throw problems[0]
  const warnings: string[] = []
  const shapes = await loadGeometry(study, task.context(source.folder).readFile, (warning) => warnings.push(warning))
  return { ...shapes, warnings }
}

export interface FileParams {
  folder: string
  file: string
}

export async function readPart({ folder, file }: FileParams, task: Task): Promise<PartFile> {
  const warnings: string[] = []
  const part = await readGeometryFile(task.read(folder, file), file, (warning) => warnings.push(warning))
  return { ...part, warnings }
}

export async function readDeck({ file }: FileParams): Promise<Required<Source>> {
  throw new InputError(`${file} cannot be imported yet.`)
}
