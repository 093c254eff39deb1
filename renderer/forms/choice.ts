import { startingShape } from '../geometry/starting-shapes'
import type { JsonObject } from '../study/json'
import { controlKind } from './control-kind'
import { startingEntry, type Surroundings } from './defaults'
import { isShape } from './relevance'
import type { SchemaNode } from './schema'

function withShapeKind(old: JsonObject, node: SchemaNode, key: string, around: Surroundings): JsonObject {
  const chosen = node.properties?.[key] ?? {}
  if (controlKind(chosen) !== 'list') return { [key]: startingShape(key, around) ?? startingEntry(chosen, around, key) }
  // Union, subtract or intersect: what was there becomes the first operand.
  const operands = old.union ?? old.subtract ?? old.intersect
  const round = around.dimension === 2 ? 'circle' : 'cylinder'
  return { [key]: operands ?? [old, { [round]: startingShape(round, around) }] }
}

/** An object with another of its `choice` keys. A value of the same kind moves over, as from force to bearing load. */
export function withChoice(old: JsonObject, node: SchemaNode, key: string, around: Surroundings): JsonObject {
  if (isShape(node)) return withShapeKind(old, node, key, around)
  const nodeOf = (name: string): SchemaNode => node.properties?.[name] ?? {}
  const choice = node.choice ?? []
  const quantity = nodeOf(key).items?.quantity
  const alike = choice.find(
    (other) => old[other] !== undefined && quantity && nodeOf(other).items?.quantity === quantity,
  )
  const rest = Object.fromEntries(Object.entries(old).filter(([other]) => !choice.includes(other)))
  return { ...rest, [key]: old[key] ?? (alike ? old[alike] : startingEntry(nodeOf(key), around, key)) }
}
