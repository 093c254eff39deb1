/** A figure on one mesh, and that mesh's indicator of the error in energy. */
export interface Trial {
  value: number
  indicator: number
}

/** An earlier mesh tells something if its indicator was this many times as large. */
const COARSER = 1.8
/** The usual factor on an extrapolated error (Roache 1998). */
const SAFETY = 1.5
/** A figure that happens not to change is still taken to be off by this much of the indicator. */
const FLOOR = 0.5
/** Below this indicator, the elements hold the solution exactly. */
const EXACT = 1e-7
const SMALL = 1e-3

/**
 * The error of the last trial, by Richardson extrapolation: it is taken to fall in step with the indicator.
 * Undefined until some earlier mesh was coarse enough to tell.
 */
export function extrapolatedError(trials: Trial[]): number | undefined {
  const { value, indicator } = trials[trials.length - 1]
  const floor = FLOOR * indicator * Math.abs(value)
  if (indicator < EXACT) return floor
  const from = trials.findLastIndex((trial) => trial.indicator >= COARSER * indicator)
  if (from < 0) {
    // The facets of a curved face keep a small indicator from falling.
    if (trials.length < 2 || indicator > SMALL) return undefined
    return 2 * SAFETY * Math.max(floor, Math.abs(trials[trials.length - 2].value - value))
  }
  const change = Math.max(...trials.slice(from).map((trial) => Math.abs(trial.value - value)))
  return Math.max(floor, (SAFETY * change * indicator) / (trials[from].indicator - indicator))
}
