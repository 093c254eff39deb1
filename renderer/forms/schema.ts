import * as z from 'zod'
import type { StudyPath } from '../../solver/core/errors'
import { studySchema } from '../../solver/study/schema'
import { asObject, isObject, valueAt } from '../study/json'

/** A node of the study's JSON Schema, with the hints of `solver/study/schema/fields.ts`. */
export interface SchemaNode extends z.GlobalMeta {
  type?: string | string[]
  const?: unknown
  enum?: unknown[]
  default?: unknown
  minimum?: number
  exclusiveMinimum?: number
  properties?: Record<string, SchemaNode>
  required?: string[]
  propertyNames?: SchemaNode
  additionalProperties?: SchemaNode | false
  items?: SchemaNode
  prefixItems?: SchemaNode[]
  minItems?: number
  maxItems?: number
  /** The alternatives of a union. */
  variants?: SchemaNode[]
}

/** Follows references and flattens unions, so that the forms need not. The graph has cycles. */
function link(root: z.core.JSONSchema.BaseSchema): SchemaNode {
  const linked = new Map<object, SchemaNode>()
  function visit(raw: Record<string, unknown>): SchemaNode {
    const known = linked.get(raw)
    if (known) return known
    const target = typeof raw.$ref === 'string' ? valueAt(root, raw.$ref.split('/').slice(1)) : undefined
    const { anyOf, oneOf, ...own } = { ...asObject(target), ...raw }
    const node = own as SchemaNode
    linked.set(raw, node)
    if (node.properties) {
      node.properties = Object.fromEntries(Object.entries(node.properties).map(([key, child]) => [key, visit(child)]))
    }
    for (const key of ['items', 'additionalProperties', 'propertyNames'] as const) {
      const child = node[key]
      node[key] = isObject(child) ? visit(child) : undefined
    }
    node.prefixItems = node.prefixItems?.map(visit)
    const alternatives = (anyOf ?? oneOf) as SchemaNode[] | undefined
    node.variants = alternatives?.map(visit).flatMap((variant) => variant.variants ?? [variant])
    return node
  }
  return visit(root)
}

export const STUDY_NODE = link(z.toJSONSchema(studySchema, { io: 'input' }))

/** The key that tells a union's objects apart, such as an analysis's `type`. */
export function tagOf(variants: SchemaNode[]): string | undefined {
  const tells = (key: string) => (variant: SchemaNode) => {
    const node = variant.properties?.[key]
    return node?.const !== undefined || (node?.enum !== undefined && variant.required?.includes(key))
  }
  return Object.keys(variants[0].properties ?? {}).find((key) => variants.every(tells(key)))
}

export const itemNode = (node: SchemaNode, index: number): SchemaNode | undefined =>
  node.prefixItems?.[index] ?? node.items

/** Whether a value has the outward form of a node. It may still be invalid. */
export function resembles(node: SchemaNode, value: unknown): boolean {
  if (node.variants) return node.variants.some((variant) => resembles(variant, value))
  if (node.const !== undefined) return value === node.const
  if (node.enum) return node.enum.includes(value)
  const types = [node.type].flat()
  if (Array.isArray(value)) {
    const first = itemNode(node, 0)
    return types.includes('array') && (value.length === 0 || !first || resembles(first, value[0]))
  }
  return types.includes(typeof value) || (typeof value === 'number' && types.includes('integer'))
}

/** The alternative that a value is of. A node that is no union is its own. */
export function variantOf(node: SchemaNode, value: unknown): SchemaNode | undefined {
  if (!node.variants) return node
  const alike = node.variants.filter((variant) => resembles(variant, value))
  if (!isObject(value) || alike.length === 0) return alike[0]
  const tag = tagOf(alike)
  if (tag) return alike.find((variant) => resembles(variant.properties?.[tag] ?? {}, value[tag]))
  const shared = (variant: SchemaNode): number => Object.keys(value).filter((key) => variant.properties?.[key]).length
  return alike.reduce((best, variant) => (shared(variant) > shared(best) ? variant : best))
}

function childNode(node: SchemaNode, value: unknown, key: string | number): SchemaNode | undefined {
  const parent = variantOf(node, value)
  if (!parent) return undefined
  if (typeof key === 'number') return itemNode(parent, key)
  return (valueAt(parent.properties, [key]) as SchemaNode | undefined) ?? (parent.additionalProperties || undefined)
}

export function nodeAt(json: unknown, path: StudyPath): SchemaNode | undefined {
  let node: SchemaNode | undefined = STUDY_NODE
  for (const [depth, key] of path.entries()) node = node && childNode(node, valueAt(json, path.slice(0, depth)), key)
  return node
}

export type Change = (value: unknown, node: SchemaNode, path: StudyPath) => unknown

/** A copy of a study with every value, and every key that is a name, passed through `change`, inner ones first. */
export function mapStudy<Value>(value: Value, change: Change, given = STUDY_NODE, path: StudyPath = []): Value {
  const node = variantOf(given, value)
  if (!node) return value
  const mapChild = (child: unknown, key: string | number): unknown => {
    const inner = childNode(node, value, key)
    return inner ? mapStudy(child, change, inner, [...path, key]) : child
  }
  const mapKey = (key: string): unknown => (node.propertyNames ? change(key, node.propertyNames, [...path, key]) : key)
  let copy: unknown = value
  if (Array.isArray(value)) copy = value.map(mapChild)
  else if (isObject(value)) {
    copy = Object.fromEntries(Object.entries(value).map(([key, child]) => [mapKey(key), mapChild(child, key)]))
  }
  return change(copy, node, path) as Value
}

export function visitStudy(json: unknown, visit: (...found: Parameters<Change>) => void): void {
  mapStudy(json, (value, node, path) => {
    visit(value, node, path)
    return value
  })
}
