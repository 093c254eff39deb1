import type { StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import { withChoice } from '../forms/choice'
import { startingValue } from '../forms/defaults'
import { kindsOf, type Option } from '../forms/options'
import { nodeAt, type SchemaNode } from '../forms/schema'
import { surroundings } from '../forms/surroundings'
import { optionLabel, titleOf } from '../forms/wording'
import { pickFacesFor } from '../regions/region-actions'
import { itemsOf, withItem, withoutAbandonedFaces, type Edit } from '../study/items'
import { asList, asObject, valueAt, withValue, type JsonObject } from '../study/json'
import { namesOf } from '../study/names'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'

export const LOAD_NODE: SchemaNode = nodeAt({ analyses: [{ type: 'static' }] }, ['analyses', 0, 'loads', 0]) ?? {}
const SUPPORT_NODE: SchemaNode = nodeAt({}, ['supports', 0]) ?? {}

export const actsOnWholePart = (kind: string | undefined): boolean => kind === 'gravity' || kind === 'rotation'

export const loadKinds = (): Option<string>[] =>
  (LOAD_NODE.choice ?? []).map((key) => ({ value: key, label: titleOf(LOAD_NODE.properties?.[key], key) }))

const SUPPORT_HINTS = new Map([
  ['pin', 'A bore that is free to turn'],
  ['sliding', 'A bore that turns and slides, or a flat face that slides'],
  ['symmetry', 'A flat face that stays in its plane'],
])

/** Undefined is a support that fixes directions. */
export function supportKinds(): (Option<string | undefined> & { hint?: string })[] {
  const types = (SUPPORT_NODE.properties?.type.enum ?? []).map(String)
  return [
    { value: undefined, label: 'Fixed', hint: 'Held in all directions, or in some' },
    ...types.map((type) => ({ value: type, label: optionLabel(type), hint: SUPPORT_HINTS.get(type) })),
  ]
}

export const supportOfKind = (type: string | undefined): JsonObject =>
  type ? { type } : { fix: 'xyz'.slice(0, useStudyStore().dimension) }

export function addSupport(type?: string, collection: StudyPath = ['supports']): void {
  const store = useStudyStore()
  const edit = withItem(store.json, collection, supportOfKind(type))
  store.apply(edit)
  pickFacesFor([...edit.item, 'region'])
}

/** The analyses that take ordinary loads. */
export const loadCases = (json: StudyJson): StudyPath[] =>
  itemsOf(json, ['analyses']).filter((path) => nodeAt(json, [...path, 'loads', 0])?.choice !== undefined)

const ANALYSIS_NAMES = new Map([
  ['static', 'load case 1'],
  ['modal', 'vibration'],
  ['multibody', 'motion'],
  ['loadHistory', 'load history'],
])

/** An analysis that needs loads starts with those of the first load case, unless it is one more load case. */
export function withAnalysis(json: StudyJson, type: string): Edit {
  const node = kindsOf(nodeAt(json, ['analyses', 0]) ?? {}).find(({ mark }) => mark.type === type)?.node ?? {}
  const analysis = asObject(startingValue(node, surroundings()))
  const loads = asList(json.analyses)
    .map(asObject)
    .find((other) => other.type === 'static')?.loads
  if (loads && type !== 'static' && node.properties?.loads?.items?.choice) analysis.loads = loads
  const parts = namesOf(json, 'part')
  if (parts.length > 1 && node.properties?.part) analysis.part = parts[0]
  return withItem(json, ['analyses'], analysis, ANALYSIS_NAMES.get(type) ?? type)
}

export function addAnalysis(type: string): void {
  const store = useStudyStore()
  usePickStore().finish()
  store.apply(withAnalysis(store.json, type))
}

/** It goes into the given analysis, else the selected one, else the first load case, which is made if need be. */
export function addLoad(kind: string, analysis?: number): void {
  const store = useStudyStore()
  const cases = loadCases(store.json)
  const wanted = analysis ?? (store.selected[0] === 'analyses' ? store.selected[1] : undefined)
  const existing = cases.find((path) => path[1] === wanted) ?? cases[0]
  const home = existing ? { json: store.json, item: existing } : withAnalysis(store.json, 'static')
  const edit = withItem(home.json, [...home.item, 'loads'], withChoice({}, LOAD_NODE, kind, surroundings()))
  store.apply(edit)
  if (actsOnWholePart(kind)) usePickStore().finish()
  else pickFacesFor([...edit.item, 'region'])
}

export function changeLoadKind(path: StudyPath, kind: string): void {
  const store = useStudyStore()
  let json = withValue(
    store.json,
    path,
    withChoice(asObject(valueAt(store.json, path)), LOAD_NODE, kind, surroundings()),
  )
  if (actsOnWholePart(kind)) {
    usePickStore().finish()
    for (const key of ['region', 'connection']) json = withValue(json, [...path, key], undefined)
  }
  store.replace(withoutAbandonedFaces(store.json, json))
}
