import type { StudyJson } from '../../../main/protocol'
import type { StudyPath } from '../../../solver/core/errors'
import type { UnitSystem } from '../../../solver/study/units'
import { showQuantity } from '../../controls/quantity-text'
import { nodeAt } from '../../forms/schema'
import { titleOf } from '../../forms/wording'
import { isObject, valueAt } from '../../study/json'
import type { Figure } from '../wording'

export interface InputGroup {
  title: string
  rows: Figure[]
}

const GROUPS = ['parts', 'regions', 'connections', 'supports', 'mechanism', 'probes', 'analyses', 'optimization']

/** The study in words, a row for each of its items, with every quantity's unit. */
export function describeInputs(study: StudyJson, units: UnitSystem): InputGroup[] {
  const titleAt = (path: StudyPath): string => titleOf(nodeAt(study, path), String(path.at(-1)))

  function scalar(value: unknown, path: StudyPath): { text: string; unit: string } {
    const node = nodeAt(study, path)
    const quantity = [node, ...(node?.variants ?? [])].find((each) => each?.quantity)?.quantity
    if (typeof value === 'boolean') return { text: value ? 'yes' : 'no', unit: '' }
    return quantity ? showQuantity(value, quantity, units) : { text: String(value), unit: '' }
  }

  /** At the top, each key or entry has a line of its own. */
  function describe(value: unknown, path: StudyPath, depth = 0): string {
    if (isObject(value)) {
      const keys = Object.keys(value).filter((key) => depth > 0 || key !== 'name')
      const parts = keys.map((key) => `${titleAt([...path, key])}: ${describe(value[key], [...path, key], depth + 1)}`)
      return parts.join(depth === 0 ? '\n' : '; ')
    }
    if (Array.isArray(value) && value.some((entry) => typeof entry === 'object')) {
      const entries = value.map((entry, i) => describe(entry, [...path, i], depth + 1))
      if (depth > 1 || !value.some(isObject))
        return entries.map((entry, i) => (isObject(value[i]) ? `[${entry}]` : entry)).join(', ')
      return entries.map((entry) => (depth === 0 ? entry : `\n• ${entry}`)).join(depth === 0 ? '\n' : '')
    }
    const shown = Array.isArray(value) ? value.map((entry, i) => scalar(entry, [...path, i])) : [scalar(value, path)]
    const shared = shown.every(({ unit }) => unit === shown[0].unit)
    const list = shown.map(({ text, unit }) => (shared ? text : `${text} ${unit}`.trim())).join(', ')
    return `${shown.length > 1 ? `(${list})` : list} ${shared ? (shown[0]?.unit ?? '') : ''}`.trim()
  }

  function rowsAt(path: StudyPath, prefix = ''): Figure[] {
    const group = valueAt(study, path) as object
    return Object.entries(group).flatMap(([key, value]: [string, unknown]): Figure[] => {
      if (Array.isArray(group))
        return [
          [
            String(valueAt(value, ['name']) ?? `${prefix || titleAt(path)} ${Number(key) + 1}`),
            describe(value, [...path, Number(key)]),
          ],
        ]
      const title = path[0] === 'regions' || path[0] === 'probes' ? key : titleAt([...path, key])
      const isList = Array.isArray(value) && value.some(isObject) && path[0] !== 'regions'
      return isList ? rowsAt([...path, key], title) : [[title, describe(value, [...path, key])]]
    })
  }

  const groups = GROUPS.filter((key) => study[key]).map((key) => ({ title: titleAt([key]), rows: rowsAt([key]) }))
  return groups.filter(({ rows }) => rows.length > 0)
}
