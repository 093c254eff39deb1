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

/** The best export so far: the one that violates its limits least, and then has the best objective. */
export class BestExport {
  private readonly state: () => { best?: Merit & { cuts: Cut[] } }

  constructor(registry: StateRegistry, name = 'best export') {
    this.state = registry.declare(name, () => ({}))
  }

  get cuts(): Cut[] {
    return this.state().best?.cuts ?? []
  }

  /** Whether it meets its limits, with an objective that is worse than another's by less than a fraction. */
  rivals(other: Merit, fraction = 0): boolean {
    const { best } = this.state()
    return best?.violation === 0 && best.cost < other.cost + fraction * Math.abs(other.cost)
  }

  get merit(): Merit | undefined {
    return this.state().best
  }

  forget(): void {
    this.state().best = undefined
  }

  /** True if these cuts are now the best. */
  offer(cuts: Cut[], { violation: worst, cost }: Merit): boolean {
    const { best } = this.state()
    if (best && (worst > best.violation || (worst === best.violation && cost >= best.cost))) return false
    this.state().best = { violation: worst, cost, cuts }
    return true
  }
}
