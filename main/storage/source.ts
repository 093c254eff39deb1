import { createHash } from 'node:crypto'
import { basename, dirname, relative, resolve, sep } from 'node:path'
import { InputError } from '../../solver/core/errors'
import { readJson } from '../../solver/formats/encoding/json'
import type { StudyJson } from '../protocol/types'
import { hashInput, readInput } from './inputs'

/** A study, and the folder that its file names are relative to. */
export interface Source {
  study: StudyJson
  folder: string
  /** What was assumed in reading it. */
  warnings?: string[]
}

const isObject = (value: unknown): value is StudyJson =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function readSource(path: string, root?: string): Required<Source> {
  const warnings: string[] = []
  const study = readJson(readInput(path, root), path, (warning) => warnings.push(warning))
  if (!isObject(study)) throw new InputError(`${path} is not a study. A study is a JSON object in { }.`)
  return { study, folder: dirname(resolve(path)), warnings }
}

export const studyName = (path: string): string => basename(path).replace(/(?<=.)(\.study)?\.[^.]*$/i, '')

/** Backslashes count as separators everywhere, so that a study from Windows opens. */
export const locateFile = (folder: string, file: string): string => resolve(folder, file.replaceAll('\\', '/'))

export const relativeName = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, '/') || '.'

/** A copy with each file name replaced. It goes by the key alone, so it works on unfinished studies too. */
export function mapFiles(study: StudyJson, replace: (file: string) => string): StudyJson {
  const visit = (key: string, value: unknown): unknown =>
    key === 'file' && typeof value === 'string' && value !== '' ? replace(value) : value
  return JSON.parse(JSON.stringify(study, visit)) as StudyJson
}

export function filesOf(study: StudyJson): string[] {
  const files = new Set<string>()
  mapFiles(study, (file) => (files.add(file), file))
  return [...files]
}

/** The same for two studies that say the same and whose files hold the same, wherever they lie. */
export async function fingerprintOf({ study, folder }: Source, root?: string): Promise<string> {
  const hashes = new Map<string, string>()
  for (const file of filesOf(study))
    hashes.set(file, await hashInput(locateFile(folder, file), root).catch(() => 'unreadable'))
  const text = JSON.stringify(mapFiles(study, (file) => hashes.get(file) ?? file))
  return createHash('sha256').update(text).digest('hex')
}

const LINE_WIDTH = 100

/** JSON as people write it: what fits on a line stays on one. */
export function formatStudy(study: StudyJson): string {
  function format(value: unknown, indent: string): string {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value)
    const inner = `${indent}  `
    const isList = Array.isArray(value)
    const items = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => `${isList ? '' : `${JSON.stringify(key)}: `}${format(item, inner)}`)
    const [open, close] = isList ? '[]' : '{}'
    const line = isList || items.length === 0 ? `${open}${items.join(', ')}${close}` : `{ ${items.join(', ')} }`
    if (indent !== '' && !line.includes('\n') && indent.length + line.length <= LINE_WIDTH) return line
    return `${open}\n${items.map((item) => inner + item).join(',\n')}\n${indent}${close}`
  }
  return `${format(study, '')}\n`
}
