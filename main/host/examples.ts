import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from '../../solver/core/errors'
import { INSTALLED } from '../installation'
import type { ExampleInfo } from '../protocol/types'
import { listFolder } from '../storage/atomic'
import { readSource, studyName, type Source } from '../storage/source'

const SUFFIX = '.study.json'
/** The one to begin with. */
export const FIRST_EXAMPLE = 'bracket'

function exampleIds(): string[] {
  const ids = listFolder(INSTALLED.examples)
    .filter((name) => name.endsWith(SUFFIX))
    .map(studyName)
  return ids.sort((a, b) => Number(b === FIRST_EXAMPLE) - Number(a === FIRST_EXAMPLE) || a.localeCompare(b))
}

export function readExample(id: string): Source {
  if (!exampleIds().includes(id))
    throw new InputError(`There is no example "${id}". Choose from ${exampleIds().join(', ')}.`)
  return readSource(join(INSTALLED.examples, id + SUFFIX))
}

export function listExamples(): ExampleInfo[] {
  return exampleIds().map((id) => {
    const { title = id, description = '' } = readExample(id).study
    const file = join(INSTALLED.examples, `${id}.png`)
    const picture = existsSync(file) ? `data:image/png;base64,${readFileSync(file, 'base64')}` : undefined
    return { id, title: String(title), description: String(description), picture }
  })
}
