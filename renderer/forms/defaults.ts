import type { StudyJson } from '../../main/protocol'
import type { Bounds, Dimension } from '../../solver/core/vector'
import type { UnitSystem } from '../../solver/study/units'
import { startingShape } from '../geometry/starting-shapes'
import type { JsonObject } from '../study/json'
import { namesOf } from '../study/names'
import { controlKind, fixedLength } from './control-kind'
import { isShape } from './relevance'
import { itemNode, type SchemaNode } from './schema'

/** What a new value is made to suit. */
export interface Surroundings {
  json: StudyJson
  units: UnitSystem
  dimension: Dimension
  bounds: Bounds
}

const DEEPEST = 6

/** Along the last axis, which is up. */
export const upward = <Value>(value: Value, dimension: Dimension): (Value | 0)[] =>
  dimension === 2 ? [0, value] : [0, 0, value]

/** Only what is plain to see in the viewport starts with a made-up size. Other numbers start empty or at zero. */
function suggested(key: string, node: SchemaNode, { units, dimension }: Surroundings): unknown {
  const quantity = node.items?.quantity
  if (key === 'range') return [0, 1]
  if (!node.coordinates) return undefined
  if (quantity === 'force') return upward(units === 'in' ? -200 : -1000, dimension)
  if (key === 'gravity') return upward(units === 'in' ? -386.09 : '-9.81 m/s²', dimension)
  return quantity === 'number' ? upward(1, dimension) : undefined
}

function startingList(node: SchemaNode, around: Surroundings, depth: number): unknown[] {
  const length = fixedLength(node) ?? (node.coordinates ? around.dimension : (node.minItems ?? 0))
  return Array.from({ length }, (_, i) => {
    const entry = itemNode(node, i) ?? {}
    const names = entry.reference && entry.reference !== 'file' ? namesOf(around.json, entry.reference) : []
    return names[i] ?? startingEntry(entry, around, '', depth + 1)
  })
}

function startingObject(node: SchemaNode, around: Surroundings, depth: number): JsonObject {
  if (isShape(node)) return { box: startingShape('box', around) }
  const given = (node.required ?? []).map((key) => [
    key,
    startingValue(node.properties?.[key] ?? {}, around, key, depth + 1),
  ])
  const [chosen] = node.choice ?? []
  if (chosen) given.push([chosen, startingEntry(node.properties?.[chosen] ?? {}, around, chosen, depth + 1)])
  return Object.fromEntries(given.filter(([, value]) => value !== undefined))
}

/** The value of a required key of a new item. Undefined leaves it to the user, and the form then asks for it. */
export function startingValue(node: SchemaNode, around: Surroundings, key = '', depth = 0): unknown {
  if (depth > DEEPEST) return undefined
  const plain = node.const ?? node.default ?? suggested(key, node, around) ?? node.enum?.[0]
  if (plain !== undefined) return plain
  const kind = controlKind(node)
  if (kind === 'variants') {
    const spatial = around.dimension === 3 && node.variants?.find((variant) => fixedLength(variant) === 3)
    return startingValue(spatial || (node.variants?.[0] ?? {}), around, key, depth)
  }
  if (kind === 'options' && node.reference && node.reference !== 'file')
    return namesOf(around.json, node.reference).at(node.reference === 'analysis' ? 0 : -1)
  if (kind === 'switch') return true
  if (kind === 'record') return {}
  if (kind === 'group') return startingObject(node, around, depth)
  return node.type === 'array' ? startingList(node, around, depth) : undefined
}

/** As `startingValue`, for a place that cannot stay empty: an entry of a list, or the key that was just chosen. */
export function startingEntry(node: SchemaNode, around: Surroundings, key = '', depth = 0): unknown {
  const first = node.variants?.[0] ?? node
  return startingValue(node, around, key, depth) ?? (first.type === 'string' ? '' : Math.max(first.minimum ?? 0, 0))
}

/** A value of another alternative of a union, which keeps what both have in common. */
export function switchedVariant(
  old: JsonObject,
  from: SchemaNode | undefined,
  to: SchemaNode,
  around: Surroundings,
): JsonObject {
  const fresh = startingObject(to, around, 0)
  const keeps = ([key]: [string, unknown]): boolean => {
    const [before, after] = [from?.properties?.[key], to.properties?.[key]]
    if (!after || after.const !== undefined || (after.enum && !after.enum.includes(old[key]))) return false
    // A limit of 0.3 must not become one of 0.3 MPa.
    return !before || (before.quantity === after.quantity && key !== 'min' && key !== 'max')
  }
  return { ...fresh, ...Object.fromEntries(Object.entries(old).filter(keeps)) }
}
