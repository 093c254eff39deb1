import type { Quantity } from '../../solver/core/views'
import type { UnitSystem } from '../../solver/study/units'
import { quantityValue, tidy, type Given } from '../controls/quantity-text'

/** A vector as a size and a direction. */
export interface Aimed {
  size: Given
  /** Of unit length. */
  direction: number[]
}

function negated(given: Given): Given {
  if (typeof given === 'number') return 0 - given
  return /^\s*[-−]/.test(given) ? given.replace(/^\s*[-−]/, '') : `-${given.replace(/^\s*\+?/, '')}`
}

/** A vector along an axis keeps its text, so that "5 kN" stays "5 kN". Zero points along `fallback`. */
export function toAimed(vector: unknown[], fallback: number[], quantity: Quantity, units: UnitSystem): Aimed {
  const values = fallback.map((_, axis) => quantityValue(vector[axis] ?? 0, quantity, units))
  const length = Math.hypot(...values)
  if (!(length > 0)) return { size: 0, direction: fallback }
  const direction = values.map((value) => value / length)
  const [axis, ...others] = [...values.keys()].filter((i) => values[i] !== 0)
  if (others.length > 0) return { size: tidy(length), direction }
  return { size: values[axis] > 0 ? (vector[axis] as Given) : negated(vector[axis] as Given), direction }
}

export function fromAimed({ size, direction }: Aimed, quantity: Quantity, units: UnitSystem): Given[] {
  return direction.map((fraction) => {
    if (Math.abs(fraction) === 1) return fraction > 0 ? size : negated(size)
    return tidy(fraction * quantityValue(size, quantity, units))
  })
}
