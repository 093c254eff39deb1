import { UNPENALIZED } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { Goal } from '../../optimize/goal'
import { formatQuantity } from '../../study/units'

/** Analyses the solid part, where that can show a limit to be out of reach. Says which limits are, and why. */
export function findUnreachableLimits(model: Model, { limits }: Goal): string[] {
  // Where mass is a load, less material can do better by any margin.
  if (model.structures.some((structure) => structure.hasInertiaLoads)) return []
  const bounded = limits.flatMap((limit) => {
    const best = limit.response.solidIsBest
    const bound = best?.side === 'upper' ? limit.max : limit.min
    return best && bound !== undefined ? [{ ...limit, ...best, bound }] : []
  })
  if (bounded.length === 0) return []
  for (const structure of model.structures) structure.design.set(structure.elementVector().fill(1), UNPENALIZED)
  return bounded.flatMap(({ label, quantity, response, side, margin, bound }) => {
    const solid = response.value()
    if (side === 'upper' ? solid <= margin * bound : margin * solid >= bound) return []
    const [has, needs] = [solid, bound].map((value) => formatQuantity(value, quantity, model.study.units))
    return [
      `${label} is ${has} even for the solid part, so no design can reach ${needs}. Nothing was removed. ` +
        'Relax the limit, enlarge the design space, or choose a better material.',
    ]
  })
}
