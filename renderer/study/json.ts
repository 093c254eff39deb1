import type { StudyPath } from '../../solver/core/errors'

export type JsonObject = Record<string, unknown>

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

// A study that is being edited may hold anything anywhere.
export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {})
export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export const startsWith = (path: StudyPath, prefix: StudyPath): boolean => prefix.every((key, i) => path[i] === key)
export const samePath = (a: StudyPath, b: StudyPath): boolean => a.length === b.length && startsWith(a, b)
export const pathKey = (path: StudyPath): string => JSON.stringify(path)

export function valueAt(root: unknown, path: StudyPath): unknown {
  let value = root
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = Reflect.get(value, key)
  }
  return value
}

/** A copy that shares all that did not change. Undefined removes a key, or an entry of a list. */
export function withValue<Root>(root: Root, path: StudyPath, value: unknown): Root {
  if (path.length === 0) return value as Root
  if (value === undefined && valueAt(root, path) === undefined) return root
  const [key, ...rest] = path
  const child = withValue(valueAt(root, [key]), rest, value)
  if (typeof key === 'number') {
    const list = [...asList(root)]
    list.splice(key, 1, ...(child === undefined ? [] : [child]))
    return list as Root
  }
  const object = { ...asObject(root), [key]: child }
  if (child === undefined) delete object[key]
  return object as Root
}

/** Keeps the key's place, and so the item's place in the tree. */
export const withKeyRenamed = (object: JsonObject, from: string, to: string): JsonObject =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key === from ? to : key, value]))
