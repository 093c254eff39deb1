import type { Progress } from '../progress'
import { SCHEDULE } from '../schedule'

/** The last stage's objective stays put, and the limits hold or have long failed to. */
export function hasSettled({ state, merit, stageAge, isLastStage, isSettled }: Progress): boolean {
  const { finalBand, bandGrowth, correctionBandFactor, feasible, infeasibleAfter } = SCHEDULE.convergence
  const band = finalBand * Math.max(1, bandGrowth * stageAge) * (state.round > 0 ? correctionBandFactor : 1)
  return isLastStage && isSettled(band) && (merit.violation <= feasible || stageAge > infeasibleAfter)
}
