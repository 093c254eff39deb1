import type { StateRegistry } from '../../fem/state'
import type { Goal } from '../../optimize/goal'
import { violation } from '../../optimize/measure'
import type { Merit } from '../../optimize/progress'
import type { Findings } from '../findings'
import { worstCase } from './check'
import type { Cut } from './exported'

/** A limit that may hold counts as missed by this much. */
const UNSETTLED = 0.01

/** The best export so far: the one that violates its limits least, and then has the best objective. */
export class BestExport {
  private readonly state: () => { best?: Merit & { cuts: Cut[] } }

  constructor(registry: StateRegistry) {
    this.state = registry.declare('best export', () => ({}))
  }

  get cuts(): Cut[] {
    return this.state().best?.cuts ?? []
  }

  /** True if these cuts, whose shapes the goal is bound to, are now the best. */
  offer(cuts: Cut[], { objective, limits }: Goal, { measures, verification }: Findings): boolean {
    const violations = limits.map((limit, i) => {
      const own = violation(limit, worstCase(limit, measures[i + 1]), limit.response.scale)
      return verification && !measures[i + 1].settled ? Math.max(own, UNSETTLED) : own
    })
    const worst = Math.max(0, ...violations)
    const cost = (objective.side === 'upper' ? 1 : -1) * measures[0].value
    const { best } = this.state()
    if (best && (worst > best.violation || (worst === best.violation && cost >= best.cost))) return false
    this.state().best = { violation: worst, cost, cuts }
    return true
  }
}
