import type { StudyJson } from '../../main/protocol'
import { InputError, type StudyPath } from '../../solver/core/errors'
import { GROUND } from '../../solver/study/schema/mechanism'
import { mapStudy, visitStudy, type SchemaNode } from '../forms/schema'
import { asList, asObject, isObject, samePath, valueAt, withKeyRenamed, withValue } from './json'

export type NameKind = Exclude<NonNullable<SchemaNode['reference']>, 'file'>

const LONGEST_NAME = 200

/** Where the items that a key can refer to are kept. */
export const COLLECTIONS: Record<NameKind, StudyPath> = {
  region: ['regions'],
  part: ['parts'],
  analysis: ['analyses'],
  probe: ['probes'],
  connection: ['connections'],
  body: ['mechanism', 'bodies'],
  joint: ['mechanism', 'joints'],
}

export function namesIn(json: StudyJson, collection: StudyPath): string[] {
  const items = valueAt(json, collection)
  if (isObject(items)) return Object.keys(items)
  return asList(items).flatMap((item) => (typeof asObject(item).name === 'string' ? [String(asObject(item).name)] : []))
}

export function namesOf(json: StudyJson, kind: NameKind): string[] {
  const names = namesIn(json, COLLECTIONS[kind])
  return kind === 'body' && json.mechanism !== undefined ? [GROUND, ...names] : names
}

/** An item is named by its key, or by its `name`. */
export function nameAt(json: StudyJson, item: StudyPath): string | undefined {
  const name = typeof item.at(-1) === 'string' ? item.at(-1) : valueAt(json, [...item, 'name'])
  return typeof name === 'string' ? name : undefined
}

export function freshName(json: StudyJson, collection: StudyPath, wanted: string): string {
  const taken = new Set(namesIn(json, collection).map((name) => name.toLowerCase()))
  const stem = wanted.slice(0, LONGEST_NAME - 10).replace(/ \d+$/, '')
  let name = wanted.slice(0, LONGEST_NAME)
  for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem} ${number}`
  return name
}

export const kindOf = (item: StudyPath): NameKind | undefined =>
  (Object.keys(COLLECTIONS) as NameKind[]).find((kind) => samePath(COLLECTIONS[kind], item.slice(0, -1)))

/** The paths of the keys that name an item. */
export function usesOf(json: StudyJson, kind: NameKind, name: string): StudyPath[] {
  const uses: StudyPath[] = []
  visitStudy(json, (value, node, path) => node.reference === kind && value === name && uses.push(path))
  return uses
}

/** Renames an item and all that refers to it, and gives the item's new path. */
export function renamed(json: StudyJson, item: StudyPath, name: string): { json: StudyJson; item: StudyPath } {
  const collection = item.slice(0, -1)
  const old = nameAt(json, item)
  const kind = kindOf(item)
  const others = (kind ? namesOf(json, kind) : namesIn(json, collection)).filter((other) => other !== old)
  if (name === '' || name.length > LONGEST_NAME) throw new InputError(`Give a name of 1 to ${LONGEST_NAME} characters.`)
  if (name === '__proto__' || others.some((other) => other.toLowerCase() === name.toLowerCase())) {
    throw new InputError(`"${name}" is taken. Choose another name.`)
  }
  const next = mapStudy(json, (value, node) => (kind && node.reference === kind && value === old ? name : value))
  if (typeof item.at(-1) === 'number') return { json: withValue(next, [...item, 'name'], name), item }
  const items = withKeyRenamed(asObject(valueAt(next, collection)), String(old), name)
  return { json: withValue(next, collection, items), item: [...collection, name] }
}
