import { fileKind, type StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import type { Dimension } from '../../solver/core/vector'
import { asList, asObject, valueAt } from '../study/json'
import { namesOf } from '../study/names'
import type { SchemaNode } from './schema'

/** Keys that only one dimension has. */
const DIMENSIONS = new Map<string, Dimension>([
  ['circle', 2],
  ['sphere', 3],
  ['cylinder', 3],
])

export const isShape = (node: SchemaNode): boolean => node.choice?.includes('polygon') ?? false

const isDeck = (file: unknown): boolean => fileKind(String(file)) === 'deck'

const PAD_KEYS = ['radius', 'length', 'pinRadius', 'region', 'regions']
const RIGID_KEYS = ['inertia', 'centerOfMass']
const FLEXIBLE_KEYS = ['origin', 'angle', 'axis', 'dampingRatio', 'modes', 'reference']

export const isFlexible = (json: StudyJson, name: unknown): boolean =>
  asList(valueAt(json, ['mechanism', 'bodies']))
    .map(asObject)
    .some((body) => body.name === name && body.part !== undefined)

function mattersInMechanism(json: StudyJson, dimension: Dimension, path: StudyPath): boolean {
  const key = String(path[3])
  const item = asObject(valueAt(json, path.slice(0, 3)))
  if (key === 'axis' && dimension === 2) return false
  if (path[1] === 'bodies') return !(item.part === undefined ? FLEXIBLE_KEYS : RIGID_KEYS).includes(key)
  const joined = [item.body, ...asList(item.bodies)]
  return !PAD_KEYS.includes(key) || joined.some((body) => isFlexible(json, body))
}

/** Whether a form offers a key that is not given. One that could do nothing as the study stands is left out. */
export function isRelevant(json: StudyJson, dimension: Dimension, path: StudyPath, parent: SchemaNode): boolean {
  const key = String(path.at(-1))
  const node = parent.properties?.[key]
  if (valueAt(json, path) !== undefined || parent.required?.includes(key)) return true
  if (isShape(parent)) {
    if (key === 'unit' || key === 'solids') return valueAt(json, [...path.slice(0, -1), 'file']) !== undefined
    if (key === 'set') return isDeck(valueAt(json, [...path.slice(0, -1), 'file']))
    if (key === 'face') return path[0] === 'regions' && path.length <= 4
    return (DIMENSIONS.get(key) ?? dimension) === dimension
  }
  if (path.at(-2) === 'polygon' && key === 'extrude') return dimension === 3
  if (path[0] === 'mechanism' && path.length === 4 && !mattersInMechanism(json, dimension, path)) return false
  if (key === 'length' && parent.properties?.pinRadius) return dimension === 3
  if (key === 'combine' || key === 'weights') return namesOf(json, 'analysis').length > 1
  if (key === 'freeDirections' || key === 'pivot')
    return Boolean(valueAt(json, [...path.slice(0, -1), 'inertiaRelief']))
  if (['imperfection', 'materialModel', 'loadSteps'].includes(key))
    return Boolean(valueAt(json, [...path.slice(0, -1), 'largeDeformation']))
  if (!node?.reference || node.reference === 'file' || node.reference === 'region') return true
  // Naming the only part or analysis says what leaving it out says.
  const implied = key === node.reference && (key === 'part' || key === 'analysis') && path[0] !== 'mechanism'
  return namesOf(json, node.reference).length > (implied ? 1 : 0)
}
