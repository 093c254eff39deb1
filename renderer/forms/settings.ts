import { formatPath, type StudyPath } from '../../solver/core/errors'
import type { Quantity } from '../../solver/core/views'
import { valueAt } from '../study/json'
import { nodeAt, variantOf, visitStudy } from './schema'
import { AXES, titleOf } from './wording'

export interface NumericSetting {
  path: StudyPath
  /** The path as the command line takes it. */
  parameter: string
  label: string
  quantity: Quantity
}

function stepLabel(json: unknown, path: StudyPath): string | undefined {
  const key = path.at(-1)
  const value = valueAt(json, path)
  const node = nodeAt(json, path)
  const parent = nodeAt(json, path.slice(0, -1))
  if (typeof key === 'string') {
    if (parent?.propertyNames) return key
    return node?.propertyNames || node?.items?.properties || node?.items?.variants ? undefined : titleOf(node, key)
  }
  if (typeof value !== 'object')
    return parent?.coordinates || parent?.variants ? AXES[Number(key)] : `${Number(key) + 1}`
  const name = valueAt(value, ['name']) ?? valueAt(value, ['region']) ?? (node && variantOf(node, value)?.title)
  return String(name ?? `${titleOf(parent, String(path.at(-2)))} ${Number(key) + 1}`)
}

/** Every number that a study gives, with its limits first, since those are what people sweep. */
export function numericSettings(json: unknown): NumericSetting[] {
  const settings: NumericSetting[] = []
  visitStudy(json, (value, node, path) => {
    if (node.const !== undefined || !(typeof value === 'number' || (node.quantity && typeof value === 'string'))) return
    const steps = path.map((_, depth) => stepLabel(json, path.slice(0, depth + 1))).filter(Boolean)
    settings.push({ path, parameter: formatPath(path), label: steps.join(' › '), quantity: node.quantity ?? 'number' })
  })
  const rank = ({ path }: NumericSetting): number => (path[0] === 'optimization' ? 0 : path[0] === 'regions' ? 2 : 1)
  return settings.sort((a, b) => rank(a) - rank(b))
}
