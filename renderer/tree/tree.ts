import type { Component } from 'vue'
import type { StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import type { Dimension } from '../../solver/core/vector'
import type { UnitSystem } from '../../solver/study/units'
import { nodeAt } from '../forms/schema'
import { humanize, titleOf } from '../forms/wording'
import { aimOf } from '../goal/aims'
import { roleOf } from '../regions/roles'
import { collectionKeys, isFaceRegion, itemsOf } from '../study/items'
import { asObject, startsWith, valueAt, type JsonObject } from '../study/json'
import { usesOf } from '../study/names'
import { describeItem, describeLoad, describeSupport, limitText, objectNode, placeOf, quantityText } from './describe'
import * as icons from './icons'

export type PanelName =
  | 'study'
  | 'part'
  | 'mesh'
  | 'region'
  | 'material'
  | 'mechanism'
  | 'body'
  | 'joint'
  | 'support'
  | 'analysis'
  | 'load'
  | 'goal'
  | 'limit'
  | 'item'
  | 'run'
  | 'result'

export interface TreeItem {
  path: StudyPath
  panel: PanelName
  /** What sort of thing it is, for the head of its panel. */
  kind: string
  label: string
  detail?: string
  icon: Component
  /** The token of its symbol's colour in the viewport. */
  tint?: string
  nested?: boolean
  removable?: boolean
}

export interface TreeSection {
  /** The key of the study that it is about. */
  key: string
  title?: string
  items: TreeItem[]
}

interface Source {
  json: StudyJson
  units: UnitSystem
  dimension: Dimension
  selected: StudyPath
}

const objectAt = ({ json }: Source, path: StudyPath): JsonObject => asObject(valueAt(json, path))

function listed(source: Source, path: StudyPath, own: Partial<TreeItem> = {}): TreeItem {
  return {
    path,
    panel: 'item',
    icon: icons.forKey(String(path.at(-2))),
    removable: true,
    ...describeItem(source.json, path),
    ...own,
  }
}

function partItems(source: Source, path: StudyPath): TreeItem[] {
  const { elementSize, thickness } = objectAt(source, path)
  const size = quantityText(elementSize, 'length', source.units)
  return [
    listed(source, path, { panel: 'part', kind: 'Part', detail: thickness === undefined ? '' : '2D' }),
    {
      path: [...path, 'elementSize'],
      panel: 'mesh',
      kind: 'Mesh',
      label: 'Mesh',
      detail: size,
      icon: icons.mesh,
      nested: true,
    },
  ]
}

/** Picked faces are shown at the support or load that they belong to. */
function regionItems(source: Source, path: StudyPath): TreeItem[] {
  const { json, selected } = source
  const name = String(path[1])
  if (isFaceRegion(valueAt(json, path)) && usesOf(json, 'region', name).length > 0 && !startsWith(selected, path))
    return []
  const role = itemsOf(json, ['parts'])
    .map((_, part) => roleOf(json, part, name))
    .find(Boolean)
  const detail = role && { keepSolid: 'keep solid', keepEmpty: 'keep empty' }[role]
  return [
    listed(source, path, {
      panel: 'region',
      kind: 'Region',
      detail,
      tint: role === 'keepSolid' ? '--keep' : undefined,
    }),
  ]
}

function materialItem(source: Source, part: StudyPath, several: boolean): TreeItem {
  const path = [...part, 'material']
  const label = String(objectAt(source, path).name ?? 'Own values')
  const detail = several ? String(objectAt(source, part).name) : undefined
  return { path, panel: 'material', kind: 'Material', label, detail, icon: icons.material }
}

function mechanismItem(source: Source, path: StudyPath): TreeItem {
  const item = objectAt(source, path)
  if (path[1] === 'bodies') return listed(source, path, { panel: 'body', detail: item.part ? 'flexible' : 'rigid' })
  if (path[1] === 'loads' && !item.name)
    return listed(source, path, { label: describeLoad(source.json, path, source.units), tint: '--load' })
  if (path[1] !== 'joints') return listed(source, path)
  const driven = ['speed', 'angle', 'travel'].some((key) => item[key] !== undefined)
  return listed(source, path, {
    panel: 'joint',
    kind: 'Joint',
    tint: driven ? '--load' : '--support',
    ...(driven && { icon: icons.motor }),
  })
}

function mechanismItems(source: Source): TreeItem[] {
  const members = collectionKeys(source.json, ['mechanism']).flatMap((key) => itemsOf(source.json, ['mechanism', key]))
  return [
    {
      path: ['mechanism'],
      panel: 'mechanism',
      kind: 'Mechanism',
      label: 'Assembly',
      icon: icons.mechanism,
      removable: true,
    },
    ...members.map((path) => ({ ...mechanismItem(source, path), nested: true })),
  ]
}

function supportItem(source: Source, path: StudyPath): TreeItem {
  const label = describeSupport(objectAt(source, path), source.dimension)
  return listed(source, path, { panel: 'support', kind: 'Support', label, tint: '--support', nested: path.length > 2 })
}

function loadItem(source: Source, path: StudyPath): TreeItem {
  const own = { tint: '--load', nested: true }
  const { region, force, moment } = objectAt(source, path)
  // A joint of a load history is known by its region, or else by its first column.
  const detail = region ?? Object.values(asObject(force ?? moment))[0]
  if (!objectNode(source.json, path).choice)
    return listed(source, path, { ...own, detail: detail as string | undefined })
  const label = describeLoad(source.json, path, source.units)
  return listed(source, path, { ...own, panel: 'load', kind: 'Load', label, detail: placeOf(objectAt(source, path)) })
}

function analysisItems(source: Source, path: StudyPath): TreeItem[] {
  const { type } = objectAt(source, path)
  const kind = type === 'static' ? 'Load case' : 'Analysis'
  const sort = humanize(String(type)).toLowerCase()
  const detail = type === 'static' || sort === objectAt(source, path).name ? '' : sort
  return [
    listed(source, path, { panel: 'analysis', kind, detail, icon: icons.forKey(String(type), icons.analysis) }),
    ...itemsOf(source.json, [...path, 'supports']).map((support) => supportItem(source, support)),
    ...itemsOf(source.json, [...path, 'loads']).map((load) => loadItem(source, load)),
  ]
}

function goalMember(source: Source, path: StudyPath): TreeItem {
  if (path[1] !== 'constraints') return listed(source, path, { nested: true })
  const detail = limitText(objectAt(source, path), objectNode(source.json, path), source.units)
  const limit = listed(source, path, { panel: 'limit', kind: 'Limit', detail, nested: true })
  const { part, analysis } = objectAt(source, path)
  return (part ?? analysis) ? { ...limit, label: `${limit.label}, ${part ?? analysis}` } : limit
}

function goalItems(source: Source): TreeItem[] {
  const { json } = source
  const members = collectionKeys(json, ['optimization']).flatMap((key) => itemsOf(json, ['optimization', key]))
  return [
    { path: ['optimization'], panel: 'goal', kind: 'Goal', label: aimOf(json).label, icon: icons.goal },
    ...members.map((path) => goalMember(source, path)),
  ]
}

const OWN_SECTIONS = ['parts', 'regions', 'supports', 'analyses']

/** Lists of the study that have no section written for them, such as its probes. */
export const otherCollections = (json: StudyJson): string[] =>
  collectionKeys(json, []).filter((key) => !OWN_SECTIONS.includes(key))

/** The study in working order. */
export function treeOf(source: Source, studyName: string): TreeSection[] {
  const { json } = source
  const each = (key: string, make: (source: Source, path: StudyPath) => TreeItem | TreeItem[]): TreeItem[] =>
    itemsOf(json, [key]).flatMap((path) => make(source, path))
  const parts = itemsOf(json, ['parts'])
  const moves = json.mechanism !== undefined
  const others = otherCollections(json).map((key) => ({
    key,
    title: titleOf(nodeAt(json, [key]), key),
    items: each(key, listed),
  }))
  const sections: TreeSection[] = [
    {
      key: 'study',
      items: [
        {
          path: [],
          panel: 'study',
          kind: 'Study',
          label: String(json.title ?? studyName),
          detail: source.units,
          icon: icons.study,
        },
      ],
    },
    { key: 'parts', title: 'Geometry', items: [...each('parts', partItems), ...each('regions', regionItems)] },
    { key: 'material', title: 'Material', items: parts.map((part) => materialItem(source, part, parts.length > 1)) },
    { key: 'mechanism', title: 'Mechanism', items: moves ? mechanismItems(source) : [] },
    { key: 'supports', title: 'Supports', items: each('supports', supportItem) },
    { key: 'analyses', title: moves ? 'Analyses' : 'Loads', items: each('analyses', analysisItems) },
    ...others,
    { key: 'optimization', title: 'Goal', items: goalItems(source) },
    {
      key: 'solve',
      title: 'Solve',
      items: [
        { path: ['run'], panel: 'run', kind: 'Run', label: 'Run', icon: icons.run },
        { path: ['result'], panel: 'result', kind: 'Result', label: 'Result', icon: icons.result },
      ],
    },
  ]
  const inviting = moves ? ['parts', 'analyses'] : ['parts', 'supports', 'analyses']
  return sections.filter(({ key, items }) => items.length > 0 || inviting.includes(key))
}

/** The innermost item that holds a path. The study itself holds them all. */
export const itemAt = (items: TreeItem[], path: StudyPath): TreeItem =>
  items.reduce((best, item) => (startsWith(path, item.path) && item.path.length > best.path.length ? item : best))
