import type { Quantity } from '../../solver/core/views'
import { conversionFactor, formatNumber, type UnitSystem } from '../../solver/study/units'
import { fieldUnit } from '../controls/quantity-text'

export interface ShownUnit {
  name: string
  /** In the study's units. */
  size: number
}

/** A smaller unit, and the number of usual units below which it reads better. */
const SMALLER: Record<string, [name: string, below: number]> = { m: ['mm', 0.1], kg: ['g', 1], MPa: ['Pa', 1e-2] }

/** The unit that the window's fields use, or a smaller one where that suits figures of this magnitude. */
export function shownUnit(quantity: Quantity, system: UnitSystem, magnitude = 0): ShownUnit {
  const named = (name: string): ShownUnit => ({ name, size: name ? conversionFactor(name, quantity, system) : 1 })
  const usual = named(fieldUnit(quantity, system))
  const [smaller, below] = SMALLER[usual.name] ?? []
  return smaller && magnitude !== 0 && Math.abs(magnitude) < below * usual.size ? named(smaller) : usual
}

export const showNumber = (value: number, unit?: ShownUnit, digits?: number): string =>
  Number.isFinite(value) ? formatNumber(value / (unit?.size ?? 1), digits) : Math.abs(value) === Infinity ? '∞' : '–'

export const showWithUnit = (value: number, unit: ShownUnit): string => `${showNumber(value, unit)} ${unit.name}`.trim()

export const showFigure = (value: number, quantity: Quantity, system: UnitSystem): string =>
  showWithUnit(value, shownUnit(quantity, system, value))

export const withUnit = (label: string, { name }: ShownUnit): string => (name ? `${label} (${name})` : label)

export const largestOf = (values: number[]): number =>
  values.reduce((largest, value) => (Number.isFinite(value) ? Math.max(largest, Math.abs(value)) : largest), 0)

export function showDuration(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(1, Math.round(seconds))} s`
  const minutes = Math.round(seconds / 60)
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}
