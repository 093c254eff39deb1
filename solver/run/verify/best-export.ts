import type { StateRegistry } from '../../fem/state'
import type { Goal } from '../../optimize/goal'
import { violation } from '../../optimize/measure'
import type { Merit } from '../../optimize/progress'
import type { Findings } from '../findings'
import { worstCase } from './check'
import type { Cut } from './exported'

/** A limit that may hold counts as missed by this much. */
const UNSETTLED = 0.01

export function meritOf({ objective, limits }: Goal, { measures, verification }: Findings): Merit {
  const violations = limits.map((limit, i) => {
    const own = violation(limit, worstCase(limit, measures[i + 1]), limit.response.scale)
    return verification && !measures[i + 1].settled ? Math.max(own, UNSETTLED) : own
  })
  return { violation: Math.max(0, ...violations), cost: (objective.side === 'upper' ? 1 : -1) * measures[0].value }
}

/** Whether it violates its limits less, or else has the better objective. */
export const isBetter = (merit: Merit, other: Merit): boolean =>
  merit.violation < other.violation || (merit.violation === other.violation && merit.cost < other.cost)

/** The best export so far. */
export class BestExport {
  private readonly state: () => { best?: Merit & { cuts: Cut[] } }

  constructor(registry: StateRegistry) {
    this.state = registry.declare('best export', () => ({}))
  }

  get cuts(): Cut[] {
    return this.state().best?.cuts ?? []
  }

  /** True if these cuts are now the best. */
  offer(cuts: Cut[], merit: Merit): boolean {
    const { best } = this.state()
    if (best && !isBetter(merit, best)) return false
    this.state().best = { ...merit, cuts }
    return true
  }
}
