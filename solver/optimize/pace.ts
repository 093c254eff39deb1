import type { Side } from './responses/response'
import type { Evaluation } from './evaluate'

/** How a design fared: its objective, as less is better, and its worst miss of a limit. */
export interface Standing {
  cost: number
  miss: number
}

const MISS_WEIGHT = 1
const NOISE = 2e-4
const SLOWEST = 0.02

export function standingOf({ objective, problem }: Evaluation, side: Side): Standing {
  const miss = Math.max(0, ...problem.constraints.map(({ value }) => value))
  return { cost: side === 'upper' ? objective : -objective, miss }
}

/** The share of the move limit for the next step. It shrinks after a step that made things worse, and then recovers. */
export function nextPace(pace: number, before: Standing, after: Standing): number {
  const size = Math.max(Math.abs(before.cost), Math.abs(after.cost)) || 1
  const worsening = (after.cost - before.cost) / size + MISS_WEIGHT * (Math.log1p(after.miss) - Math.log1p(before.miss))
  // Giving up some of the objective to come nearer to a limit is no step back.
  const retreating = before.miss > 0.01 && after.miss < before.miss
  return worsening > NOISE && !retreating ? Math.max(SLOWEST, 0.6 * pace) : Math.min(1, 1.15 * pace)
}
