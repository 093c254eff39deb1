import { sum } from '../../core/arrays'
import type { Side } from '../responses/response'
import type { Evaluation } from '../evaluate'

/** How a design fared: its objective, as less is better, and its worst miss of a limit. */
export interface Standing {
  cost: number
  miss: number
}

/** A peak stress trembles by this much at any pace. */
const SMALL_MISS = 0.02
const NOISE = 2e-4
const TREND_ITERATIONS = 8
const LEAST_GAIN = 0.005
const SLOWEST = 0.1

export function standingOf({ objective, problem }: Evaluation, side: Side): Standing {
  const miss = Math.max(0, ...problem.constraints.map(({ value }) => value))
  return { cost: side === 'upper' ? objective : -objective, miss }
}

const weigh = (miss: number): number => Math.log1p(Math.max(miss, SMALL_MISS))

/** True when the last objectives are, on the mean, hardly better than those before them. */
export function hasStalled(objectives: number[], side: Side): boolean {
  if (objectives.length < 2 * TREND_ITERATIONS) return false
  const recent = sum(objectives.slice(-TREND_ITERATIONS))
  const earlier = sum(objectives.slice(-2 * TREND_ITERATIONS, -TREND_ITERATIONS))
  return (side === 'upper' ? earlier - recent : recent - earlier) < LEAST_GAIN * Math.abs(recent)
}

/**
 * The share of the move limit for the next step. It shrinks after a step that made things worse, and then recovers.
 * A design that has stalled is slowed down for good, so that it comes to rest.
 */
export function nextPace(pace: number, before: Standing, after: Standing, stalled: boolean): number {
  if (stalled && after.miss < SMALL_MISS) return Math.max(SLOWEST, 0.75 * pace)
  const size = Math.max(Math.abs(before.cost), Math.abs(after.cost)) || 1
  const worsening = (after.cost - before.cost) / size + (weigh(after.miss) - weigh(before.miss))
  // Giving up some of the objective to come nearer to a limit is no step back.
  const retreating = before.miss > 0.01 && after.miss < before.miss
  return worsening > NOISE && !retreating ? Math.max(SLOWEST, 0.6 * pace) : Math.min(1, 1.15 * pace)
}
