import type { SchemaNode } from './schema'

export type ControlKind =
  | 'constant'
  | 'scalar'
  | 'switch'
  | 'options'
  | 'region'
  | 'file'
  | 'column'
  | 'vector'
  | 'numbers'
  | 'checks'
  | 'table'
  | 'list'
  | 'record'
  | 'group'
  | 'variants'

const SCALAR_TYPES = ['number', 'integer', 'string']
const LONGEST_VECTOR = 6

/** A number, a quantity or text, or a union of them such as a quantity or an expression. */
export function isScalar(node: SchemaNode): boolean {
  if (node.variants) return node.variants.every(isScalar)
  const free = node.const === undefined && !node.enum && !node.reference
  return free && [node.type].flat().every((type) => SCALAR_TYPES.includes(String(type)))
}

export const entryNodes = (node: SchemaNode): SchemaNode[] => node.prefixItems ?? (node.items ? [node.items] : [])

/** How many entries a list must have, if that is fixed. */
export function fixedLength(node: SchemaNode): number | undefined {
  if (node.prefixItems && !node.items) return node.prefixItems.length
  return node.minItems === node.maxItems ? node.minItems : undefined
}

function listKind(node: SchemaNode): ControlKind | undefined {
  const entries = entryNodes(node)
  if (entries.length === 0) return undefined
  const length = fixedLength(node)
  if (entries.every(isScalar)) {
    if (node.coordinates || (length ?? Infinity) <= LONGEST_VECTOR) return 'vector'
    return entries[0].type === 'string' || entries[0].variants ? 'list' : 'numbers'
  }
  if (entries.every((entry) => controlKind(entry) === 'vector')) return 'table'
  const named = entries[0].enum || (entries[0].reference && entries[0].reference !== 'file')
  return named && length === undefined ? 'checks' : 'list'
}

/** The control that edits a node. Undefined means that the forms have none for it, which a test forbids. */
export function controlKind(node: SchemaNode): ControlKind | undefined {
  if (node.column) return 'column'
  if (isScalar(node)) return 'scalar'
  if (node.variants) return 'variants'
  if (node.const !== undefined) return 'constant'
  if (node.reference === 'region' || node.reference === 'file') return node.reference
  if (node.enum || node.reference) return 'options'
  if (node.type === 'boolean') return 'switch'
  if (node.type === 'array') return listKind(node)
  if (node.properties) return 'group'
  return node.additionalProperties ? 'record' : undefined
}
