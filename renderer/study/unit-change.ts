import type { StudyJson } from '../../main/protocol'
import { formatPath, InputError } from '../../solver/core/errors'
import { unitLabel, unitSize, type UnitSystem } from '../../solver/study/units'
import { quantityValue, tidy } from '../controls/quantity-text'
import { isShape } from '../forms/relevance'
import { mapStudy, type SchemaNode } from '../forms/schema'
import { asObject } from './json'

const isBare = (value: unknown): boolean => typeof value === 'number' || Number.isFinite(Number(String(value)))

/** A piece of a study with a unit on every quantity, so that it means the same in another study. */
export function withUnitsWritten<Value>(piece: Value, node: SchemaNode, units: UnitSystem): Value {
  const written = (value: unknown, { quantity }: SchemaNode): unknown =>
    quantity && quantity !== 'number' && isBare(value) ? `${value} ${unitLabel(quantity, units)}` : value
  return mapStudy(piece, written, node)
}

const STATES_NO_UNIT = /\.(stl|obj|ply|dxf|inp|bdf|nas|dat|fem|blk)$/i

/** The same physical study in other units. It is refused where that cannot be made sure of. */
export function inUnits(json: StudyJson, from: UnitSystem, to: UnitSystem): StudyJson {
  const converted = mapStudy(json, (value, node, path) => {
    const { quantity } = node
    const refuse = (what: string): never => {
      throw new InputError(`${what} in ${formatPath(path)} is in the present units, and cannot be converted.`)
    }
    if (node.variables && typeof value === 'string' && Number.isNaN(quantityValue(value, quantity ?? 'number', from))) {
      // Angles and time are the same in every system.
      if (quantity !== 'angle') refuse('The formula')
    }
    if (isShape(node)) {
      const shape = asObject(value)
      const assumed = STATES_NO_UNIT.test(String(shape.file)) && shape.unit === undefined
      return assumed ? { ...shape, unit: unitLabel('length', from) } : value
    }
    if (node.properties?.forceUnit) {
      return { forceUnit: unitLabel('force', from), momentUnit: unitLabel('moment', from), ...asObject(value) }
    }
    if (!quantity || !isBare(value)) return value
    return tidy((Number(value) * unitSize(quantity, from)) / unitSize(quantity, to), 13)
  })
  return { ...converted, units: to }
}
