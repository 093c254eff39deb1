import type { Side } from './responses/response'
import type { Evaluation } from './evaluate'

/** How a design fared: its objective, as less is better, and its worst miss of a limit. */
export interface Standing {
  cost: number
  miss: number
}

/** A peak stress trembles by this much at any pace. */
const SMALL_MISS = 0.02
const NOISE = 2e-4
const SLOWEST = 0.1

export function standingOf({ objective, problem }: Evaluation, side: Side): Standing {
  const miss = Math.max(0, ...problem.constraints.map(({ value }) => value))
  return { cost: side === 'upper' ? objective : -objective, miss }
}

const weigh = (miss: number): number => Math.log1p(Math.max(miss, SMALL_MISS))

/** The share of the move limit for the next step. It shrinks after a step that made things worse, and then recovers. */
export function nextPace(pace: number, before: Standing, after: Standing): number {
  const size = Math.max(Math.abs(before.cost), Math.abs(after.cost)) || 1
  const worsening = (after.cost - before.cost) / size + (weigh(after.miss) - weigh(before.miss))
  // Giving up some of the objective to come nearer to a limit is no step back.
  const retreating = before.miss > 0.01 && after.miss < before.miss
  return worsening > NOISE && !retreating ? Math.max(SLOWEST, 0.6 * pace) : Math.min(1, 1.15 * pace)
}
