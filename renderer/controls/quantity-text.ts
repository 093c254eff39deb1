import type { Quantity } from '../../solver/core/views'
import { conversionFactor, parseQuantity, unitLabel, type UnitSystem } from '../../solver/study/units'

/** A quantity as a study holds it. */
export type Given = number | string

// Nobody types a mass in tonnes or an angle in radians, so fields offer these and write the unit into the study.
const FAMILIAR_UNITS: Partial<Record<Quantity, Record<UnitSystem, string>>> = {
  mass: { SI: 'kg', mm: 'kg', in: 'lb' },
  density: { SI: 'kg/m³', mm: 'kg/m³', in: 'lb/in³' },
  inertia: { SI: 'kg·m²', mm: 'kg·mm²', in: 'lb·in²' },
  stress: { SI: 'MPa', mm: 'MPa', in: 'psi' },
  acceleration: { SI: 'm/s²', mm: 'm/s²', in: 'in/s²' },
  angle: { SI: 'deg', mm: 'deg', in: 'deg' },
}

/** The unit that a field shows, and that a bare number typed into it has. */
export const fieldUnit = (quantity: Quantity, system: UnitSystem): string =>
  FAMILIAR_UNITS[quantity]?.[system] ?? unitLabel(quantity, system)

/** Sheds round-off, and digits that no drawing has. */
export const tidy = (value: number, digits = 7): number => Number(value.toPrecision(digits)) + 0

function numberText(value: number): string {
  const size = Math.abs(value)
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? tidy(value).toExponential() : String(tidy(value))
}

/** In the study's units, or NaN if it cannot be read. */
export function quantityValue(given: unknown, quantity: Quantity, system: UnitSystem): number {
  try {
    return typeof given === 'number' ? given : parseQuantity(String(given), quantity, system)
  } catch {
    return NaN
  }
}

/** What a field shows. Text with a unit other than the field's is shown as it was written. */
export function showQuantity(given: unknown, quantity: Quantity, system: UnitSystem): { text: string; unit: string } {
  const unit = fieldUnit(quantity, system)
  if (given === undefined) return { text: '', unit }
  const written = String(given).normalize('NFKC').replaceAll('^', '')
  if (typeof given === 'number' || Number.isFinite(Number(given))) {
    return { text: numberText(Number(given) / (unit ? conversionFactor(unit, quantity, system) : 1)), unit }
  }
  const [number, ...rest] = written.split(' ')
  return rest.join(' ') === unit.normalize('NFKC') ? { text: number, unit } : { text: String(given), unit: '' }
}

/** What typed text puts into the study. Throws an `InputError` if it is not such a quantity. */
export function readQuantity(text: string, quantity: Quantity, system: UnitSystem): Given | undefined {
  if (text === '') return undefined
  const value = parseQuantity(text, quantity, system)
  if (!/[\d.]$/.test(text) || Number.isNaN(Number(text.replace('−', '-')))) return text
  const unit = fieldUnit(quantity, system)
  return unit === unitLabel(quantity, system) ? value : `${text} ${unit}`
}
