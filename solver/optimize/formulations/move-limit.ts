import { sum } from '../../core/arrays'
import type { Progress } from '../progress'
import { SCHEDULE } from '../schedule'

const { shrink, grow, minScale, meritNoise, smallViolation, restoringViolation, stall } = SCHEDULE.moveLimit

const penalty = (violation: number): number => Math.log1p(Math.max(violation, smallViolation))

/** True when the last costs are, on the mean, hardly better than those before them. */
export function hasStalled(costs: number[]): boolean {
  if (costs.length < 2 * stall.iterations) return false
  const recent = sum(costs.slice(-stall.iterations))
  const earlier = sum(costs.slice(-2 * stall.iterations, -stall.iterations))
  return earlier - recent < stall.gain * Math.abs(recent)
}

/** The scale on the move limit shrinks after a step that raised the merit, and for good once the design has stalled. */
export function adaptMoveLimit({ state, merit: after }: Progress, stalled: boolean): number {
  const { moveLimitScale, merit: before } = state
  if (!before) return moveLimitScale
  if (stalled && after.violation < smallViolation) return Math.max(minScale, stall.shrink * moveLimitScale)
  const size = Math.max(Math.abs(before.cost), Math.abs(after.cost)) || 1
  const increase = (after.cost - before.cost) / size + (penalty(after.violation) - penalty(before.violation))
  const isRestoring = before.violation > restoringViolation && after.violation < before.violation
  const meritIncreased = increase > meritNoise && !isRestoring
  return Math.min(1, Math.max(minScale, moveLimitScale * (meritIncreased ? shrink : grow)))
}
