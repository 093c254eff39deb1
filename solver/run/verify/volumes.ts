import type { Structure } from '../../fem/structure'
import type { Limit } from '../../optimize/measure'

/** The factor on each part's volume that brings it to any limit on volume that it misses, or leaves less `room`. */
export function volumeFactors(limits: Limit[], values?: number[], room = 0.01): Map<Structure, number> {
  const factors = new Map<Structure, number>()
  for (const [i, { response, min = 0, max = Infinity }] of limits.entries()) {
    if (!response.volumeOf) continue
    const value = values?.[i] ?? response.value()
    // A cut falls short of its volume by up to 0.1%.
    const aim = Math.min(value > (1 - room) * max ? max : Math.max(value, 1.0015 * min), max)
    if (aim === value) continue
    for (const structure of response.volumeOf) {
      factors.set(structure, Math.min(aim / value, factors.get(structure) ?? Infinity))
    }
  }
  return factors
}
