import { MAX_SWEEP_VALUES } from '../../main/protocol/requests'
import { InputError } from '../../solver/core/errors'
import type { Quantity } from '../../solver/core/views'
import type { UnitSystem } from '../../solver/study/units'
import { quantityValue, readQuantity, showQuantity, tidy, type Given } from '../controls/quantity-text'

/** Reads a list such as "0.2, 0.3, 0.4" or "1 kN; 2 kN", or a range such as "0.2 to 0.6 in 5". */
export function readSweepValues(text: string, quantity: Quantity, units: UnitSystem): Given[] {
  const read = (entry: string): Given => readQuantity(entry.trim(), quantity, units) as Given
  const [, from, to, count] = /^(.+?)\s+to\s+(.+?)\s+in\s+(\d+)$/.exec(text.slice(0, 200).trim()) ?? []
  const entries = text.split(/;|,\s/).filter((entry) => entry.trim() !== '')
  const length = count ? Number(count) : entries.length
  if (length < 2 || length > MAX_SWEEP_VALUES) {
    throw new InputError(
      `Give 2 to ${MAX_SWEEP_VALUES} values, with a comma and a space between them, or a range such as "1 to 5 in 9".`,
    )
  }
  if (!count) return entries.map(read)
  const [low, high] = [from, to].map((end) => quantityValue(read(end), quantity, units))
  return Array.from({ length }, (_, i) =>
    read(showQuantity(tidy(low + ((high - low) * i) / (length - 1)), quantity, units).text),
  )
}

/** Five values around the present one, in the unit that the field shows. */
export function suggestSweepValues(present: unknown, quantity: Quantity, units: UnitSystem): string {
  const value = quantityValue(present, quantity, units) || 1
  return [0.6, 0.8, 1, 1.2, 1.4]
    .map((factor) => tidy(Number(showQuantity(factor * value, quantity, units).text), 3))
    .join(', ')
}
