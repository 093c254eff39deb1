import type { StateRegistry } from '../../fem/state'
import type { Goal } from '../../optimize/goal'
import { violation } from '../../optimize/measure'
import type { Merit } from '../../optimize/progress'
import type { Cut } from './exported'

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
  offer(cuts: Cut[], { objective, limits }: Goal): boolean {
    const worst = Math.max(0, ...limits.map((limit) => violation(limit, limit.response.value(), limit.response.scale)))
    const cost = (objective.side === 'upper' ? 1 : -1) * objective.response.value()
    const { best } = this.state()
    if (best && (worst > best.violation || (worst === best.violation && cost >= best.cost))) return false
    this.state().best = { violation: worst, cost, cuts }
    return true
  }
}
