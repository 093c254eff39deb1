import type { Study } from '../../study/schema'

/** Relative errors at which a figure has settled. */
export interface Tolerances {
  stress: number
  other: number
}

export const tolerancesOf = ({ accuracy }: Study): Tolerances => ({
  stress: accuracy?.stressTolerance ?? 0.03,
  other: accuracy?.tolerance ?? 0.01,
})

/** In design elements. */
export const USUAL_STRESS_RADIUS = 1
export const USUAL_CLEARANCE = 2
