import type { StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import type { Quantity } from '../../solver/core/views'
import { formatNumber, type UnitSystem } from '../../solver/study/units'
import { quantityValue, showQuantity } from '../controls/quantity-text'
import { nodeAt, variantOf, type SchemaNode } from '../forms/schema'
import { humanize, optionLabel, titleOf } from '../forms/wording'
import { asList, asObject, valueAt, type JsonObject } from '../study/json'

/** The schema of the object at a path, with a union resolved. */
export const objectNode = (json: StudyJson, path: StudyPath): SchemaNode =>
  variantOf(nodeAt(json, path) ?? {}, valueAt(json, path)) ?? {}

export function quantityText(given: unknown, quantity: Quantity, units: UnitSystem): string {
  if (given === undefined) return ''
  const { text, unit } = showQuantity(given, quantity, units)
  return unit || Number.isFinite(Number(text)) ? `${formatNumber(Number(text))} ${unit}`.trim() : text
}

/** The size of a number or a vector. One with a single component is shown as it was written. */
export function magnitudeText(given: unknown, quantity: Quantity, units: UnitSystem): string {
  if (!Array.isArray(given)) return typeof given === 'object' ? '' : quantityText(given, quantity, units)
  const values = given.map((component) => quantityValue(component, quantity, units))
  if (values.some(Number.isNaN)) return ''
  const acting = given.filter((_, axis) => values[axis] !== 0)
  return quantityText(acting.length === 1 ? acting[0] : Math.hypot(...values), quantity, units).replace(/^[-−]/, '')
}

export function quantityOf(node: SchemaNode | undefined): Quantity | undefined {
  return node && (node.quantity ?? quantityOf(node.items ?? node.variants?.[0]))
}

export const chosenKey = (node: SchemaNode, item: JsonObject): string | undefined =>
  node.choice?.find((key) => item[key] !== undefined)

export const placeOf = (item: JsonObject): string | undefined =>
  (item.region ?? item.connection ?? item.body) as string | undefined

export function describeSupport(support: JsonObject, dimension: number): string {
  if (support.type !== undefined) return optionLabel(support.type)
  if (support.displacement !== undefined) return 'Moved'
  const free = support.fix !== undefined && support.fix !== 'xyz' && !(dimension === 2 && support.fix === 'xy')
  return free ? `Fixed in ${optionLabel(support.fix)}` : 'Fixed'
}

export function describeLoad(json: StudyJson, path: StudyPath, units: UnitSystem): string {
  const [load, node] = [asObject(valueAt(json, path)), objectNode(json, path)]
  const key = chosenKey(node, load) ?? ['force', 'moment'].find((kind) => load[kind] !== undefined)
  if (key === undefined) return node.title ?? 'Load'
  const quantity = quantityOf(node.properties?.[key])
  const size = quantity ? magnitudeText(load[key], quantity, units) : ''
  return `${key === 'bearing' ? 'Bearing' : titleOf(node.properties?.[key], key)} ${size}`.trim()
}

export function limitText(limit: JsonObject, node: SchemaNode, units: UnitSystem): string {
  const text = (given: unknown): string =>
    limit.response === 'volumeFraction'
      ? `${formatNumber(100 * quantityValue(given, 'number', units))} %`
      : quantityText(given, node.properties?.max.quantity ?? 'number', units)
  const { min, max } = limit
  if (min === undefined) return max === undefined ? '' : `≤ ${text(max)}`
  if (max === undefined) return `≥ ${text(min)}`
  return min === max ? `= ${text(min)}` : `${text(min)} to ${text(max)}`
}

/** For an item that the tree knows only from the schema. */
export function describeItem(json: StudyJson, path: StudyPath): { kind: string; label: string; detail?: string } {
  const [item, node] = [asObject(valueAt(json, path)), objectNode(json, path)]
  const chosen = chosenKey(node, item)
  const plural = titleOf(nodeAt(json, path.slice(0, -1)), String(path.at(-2)))
  const kind = node.title ?? (chosen ? humanize(chosen) : plural.replace(/s$/, ''))
  const name = typeof path.at(-1) === 'string' ? path.at(-1) : item.name
  return { kind, label: String(name ?? kind), detail: placeOf(item) ?? asList(item.bodies).join(' – ') }
}
