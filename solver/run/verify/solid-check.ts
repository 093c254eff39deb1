import { UNPENALIZED } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { Goal } from '../../optimize/goal'
import { formatQuantity } from '../../study/units'
import type { Findings } from '../findings'

/** Says why a limit is out of reach, if the solid part's findings bear that out. */
export type Unreachable = (solid: Findings) => string | undefined

/** Analyses the solid part on the design grid, where that can show a limit to be out of reach. */
export function findUnreachableLimits(model: Model, { limits }: Goal): Unreachable[] {
  // Where mass is a load, less material can do better by any margin.
  if (model.structures.some((structure) => structure.hasInertiaLoads)) return []
  const bounded = limits.flatMap((limit, index) => {
    const best = limit.response.solidIsBest
    const bound = best?.side === 'upper' ? limit.max : limit.min
    return best && bound !== undefined ? [{ ...limit, ...best, bound, index }] : []
  })
  if (bounded.length === 0) return []
  for (const structure of model.structures) structure.design.set(structure.elementVector().fill(1), UNPENALIZED)
  return bounded.flatMap(({ label, quantity, response, side, margin, bound, index }): Unreachable | [] => {
    const isInReach = (solid: number): boolean => (side === 'upper' ? solid <= margin * bound : margin * solid >= bound)
    if (isInReach(response.value())) return []
    return ({ measures }) => {
      const solid = measures[index + 1].value
      if (isInReach(solid)) return undefined
      const [has, needs] = [solid, bound].map((value) => formatQuantity(value, quantity, model.study.units))
      return (
        `${label} is ${has} even for the solid part, so no design can reach ${needs}. Nothing was removed. ` +
        'Relax the limit, enlarge the design space, or choose a better material.'
      )
    }
  })
}
