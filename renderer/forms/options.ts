import type { StudyJson } from '../../main/protocol'
import { namesOf } from '../study/names'
import { tagOf, type SchemaNode } from './schema'
import { optionLabel } from './wording'

export interface Option<Value = unknown> {
  value: Value
  label: string
}

/** The fixed choices of a key, or the items that it can name. */
export function optionsOf(node: SchemaNode, json: StudyJson): Option[] {
  const { reference } = node
  if (reference && reference !== 'file') return namesOf(json, reference).map((name) => ({ value: name, label: name }))
  return (node.enum ?? [node.const]).map((value) => ({ value, label: optionLabel(value) }))
}

export interface Kind {
  label: string
  node: SchemaNode
  /** The key and value that mark it, such as `{ type: 'modal' }`. */
  mark: Record<string, unknown>
}

/** The kinds of object that a node takes. One alternative of a union may stand for several. */
export function kindsOf(node: SchemaNode): Kind[] {
  const objects = (node.variants ?? [node]).filter((variant) => variant.properties)
  const tag = objects.length > 0 ? tagOf(objects) : undefined
  return objects.flatMap((variant, i) => {
    const tagNode = tag === undefined ? undefined : variant.properties?.[tag]
    if (tag === undefined || !tagNode) return [{ label: variant.title ?? `Kind ${i + 1}`, node: variant, mark: {} }]
    return optionsOf(tagNode, {}).map(({ value, label }) => ({
      label: (tagNode.enum ? undefined : variant.title) ?? label,
      node: variant,
      mark: { [tag]: value },
    }))
  })
}
