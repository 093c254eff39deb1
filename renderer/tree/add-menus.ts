import { FileInput, PenTool } from 'lucide-vue-next'
import type { StudyPath } from '../../solver/core/errors'
import { openPart } from '../app/document-actions'
import type { MenuItem } from '../controls/menu'
import { startingValue } from '../forms/defaults'
import { kindsOf, type Kind } from '../forms/options'
import { nodeAt } from '../forms/schema'
import { surroundings } from '../forms/surroundings'
import { titleOf } from '../forms/wording'
import { addBlock, drawPart, regionMenu } from '../geometry/geometry-actions'
import { primitivesIn } from '../geometry/primitives'
import { addLimit, limitKinds } from '../goal/limits'
import { addAnalysis, addLoad, addSupport, loadKinds, supportKinds } from '../loads/load-actions'
import { mechanismTools, startMechanism } from '../mechanism/mechanism-actions'
import { pickFacesFor } from '../regions/region-actions'
import { collectionKeys, withItem } from '../study/items'
import { asObject } from '../study/json'
import { namesOf, usesOf } from '../study/names'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import * as icons from './icons'
import { otherCollections } from './tree'

const group = (items: MenuItem[]): MenuItem[] =>
  items.map((item, i) => ({ ...item, separated: item.separated || i === 0 }))

/** Adds an item that only the schema knows, and asks for its place if it needs one. */
function addFromSchema(collection: StudyPath, { node, mark, label }: Kind): void {
  const store = useStudyStore()
  const required = node.required ?? []
  const named = required.includes('name') || nodeAt(store.json, collection)?.propertyNames !== undefined
  const value = { ...asObject(startingValue(node, surroundings())), ...mark }
  const edit = withItem(store.json, collection, value, named ? `${label.toLowerCase()} 1` : undefined)
  store.apply(edit)
  if (required.includes('region')) pickFacesFor([...edit.item, 'region'])
  else if (required.includes('at')) {
    usePickStore().ask({
      kind: 'point',
      prompt: 'Click its point',
      onPick: ({ at }) => store.set([...edit.item, 'at'], at),
    })
  }
}

export function schemaItems(collection: StudyPath): MenuItem[] {
  const node = nodeAt(useStudyStore().json, collection)
  const key = String(collection.at(-1))
  const entry = node?.items ?? (node?.additionalProperties || {})
  const kinds = kindsOf(
    entry.variants ? entry : { ...entry, title: entry.title ?? titleOf(node, key).replace(/s$/, '') },
  )
  return kinds.map((kind) => ({
    label: kind.label,
    hint: kind.node.description,
    icon: icons.forKey(key),
    action: () => addFromSchema(collection, kind),
  }))
}

function geometryMenu(): MenuItem[] {
  const { json, dimension } = useStudyStore()
  const empty = namesOf(json, 'part').length === 0
  const free = empty && json.mechanism === undefined
  const solidParts = [{ label: 'New part: block', icon: icons.forKey('parts'), action: () => addBlock(3) }]
  const planarParts = [
    { label: 'New 2D part: rectangle', icon: primitivesIn(2)[0].icon, action: () => addBlock(2) },
    { label: 'New 2D part: drawn outline', icon: PenTool, action: drawPart },
  ]
  return [
    { label: 'Import a part…', icon: FileInput, action: () => openPart() },
    ...group(empty ? [] : regionMenu(0, namesOf(json, 'part').length === 1 ? 'keepSolid' : undefined)),
    ...group([...(free || dimension === 3 ? solidParts : []), ...(free || dimension === 2 ? planarParts : [])]),
    ...group(
      json.mechanism === undefined ? [{ label: 'Mechanism', icon: icons.mechanism, action: startMechanism }] : [],
    ),
  ]
}

const TOOLED_KEYS = ['springs']

export function mechanismMenu(): MenuItem[] {
  const { json, dimension } = useStudyStore()
  const keys = collectionKeys(json, ['mechanism']).filter((key) => !TOOLED_KEYS.includes(key))
  const plain = keys.filter((key) => key !== 'joints').flatMap((key) => schemaItems(['mechanism', key]))
  const joints = schemaItems(['mechanism', 'joints'])
    .filter(({ label }) => dimension === 3 || ['Prismatic', 'Fixed'].includes(label))
    .map((item) => ({ ...item, label: `${item.label} joint` }))
  const loose = namesOf(json, 'part')
    .filter((name) => !usesOf(json, 'part', name).some(([key]) => key === 'mechanism'))
    .map((name) => ({
      label: `Flexible body of ${name}`,
      icon: icons.forKey('parts'),
      action: () => useStudyStore().apply(withItem(json, ['mechanism', 'bodies'], { part: name }, name)),
    }))
  return [...mechanismTools(), ...group(joints), ...group([...loose, ...plain])]
}

export const loadMenu = (analysis?: number): MenuItem[] =>
  loadKinds().map(({ value, label }) => ({
    label,
    icon: icons.forKey('loads'),
    action: () => addLoad(value, analysis),
  }))

export const supportMenu = (collection?: StudyPath): MenuItem[] =>
  supportKinds().map(({ value, label, hint }) => ({
    label,
    hint,
    icon: icons.forKey('supports'),
    action: () => addSupport(value, collection),
  }))

function analysisMenu(): MenuItem[] {
  const { json } = useStudyStore()
  const hasPart = namesOf(json, 'part').length > 0
  if (!hasPart && json.mechanism === undefined) return []
  const analyses = kindsOf(nodeAt(json, ['analyses', 0]) ?? {})
    .filter(({ mark }) => (mark.type === 'multibody' ? json.mechanism !== undefined : hasPart))
    .map(({ label, mark }) => ({
      label: mark.type === 'static' ? 'Load case' : label,
      icon: icons.forKey(String(mark.type), icons.analysis),
      action: () => addAnalysis(String(mark.type)),
    }))
  const others = otherCollections(json).flatMap((key) => schemaItems([key]))
  return [...(hasPart ? loadMenu() : []), ...group(analyses), ...group(others)]
}

export const limitMenu = (select: boolean): MenuItem[] =>
  limitKinds().map(({ label, mark }) => ({ label, action: () => addLimit(String(mark.response), select) }))

function goalMenu(): MenuItem[] {
  const { json } = useStudyStore()
  if (json.optimization === undefined) return []
  const others = collectionKeys(json, ['optimization']).filter((key) => key !== 'constraints')
  return [...limitMenu(true), ...others.flatMap((key) => group(schemaItems(['optimization', key])))]
}

const MENUS: Record<string, () => MenuItem[]> = {
  parts: geometryMenu,
  mechanism: mechanismMenu,
  supports: () => (namesOf(useStudyStore().json, 'part').length > 0 ? supportMenu() : []),
  analyses: analysisMenu,
  optimization: goalMenu,
}

/** What a section's plus button offers. */
export function addMenu(key: string): MenuItem[] {
  return MENUS[key]?.() ?? (otherCollections(useStudyStore().json).includes(key) ? schemaItems([key]) : [])
}
