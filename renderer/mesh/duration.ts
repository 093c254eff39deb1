import { estimateVerification } from '../../solver/run/estimate/verification'
import type { Study } from '../../solver/study/schema'
import { responsesOf } from '../../solver/study/schema/optimization'

/** A finished run on this machine, which tells more than the constants below. */
export interface PastRun {
  study: Study
  elements: number
  seconds: number
}

/** For one element in one static solve with its part of the design update, on one core. */
const SECONDS_A_SOLVE = { 2: 4e-6, 3: 7e-6 }
const USUAL_ITERATIONS = 80
/** Meshing, exporting and checking, in iterations. */
const FIXED_ITERATIONS = 8
/** In static solves. Those not listed need a set of modes. */
const ANALYSIS_COSTS = new Map([['static', 1]])
const MODAL_COST = 6

function workOf(study: Study, elements: number): number {
  const { analyses, optimization, parts } = study
  // Each needs an adjoint solve, and twice the iterations.
  const stressed = responsesOf(optimization).some(({ needs }) => needs.stressField)
  const solves = analyses.reduce((sum, { type }) => sum + (ANALYSIS_COSTS.get(type) ?? MODAL_COST), 0)
  const iterations = optimization
    ? Math.min(optimization.method?.maxIterations ?? Infinity, USUAL_ITERATIONS * (stressed ? 2 : 1))
    : 0
  const planar = parts.every((part) => part.thickness !== undefined)
  // One factorization serves all load cases of a 2D part.
  const cost = 1 + (Math.max(1, solves) * (stressed ? 2 : 1) - 1) * (planar ? 0.25 : 0.7)
  const dimension = planar ? 2 : 3
  const verifying = estimateVerification(study, dimension, elements).seconds
  return elements * cost * (iterations + FIXED_ITERATIONS) * SECONDS_A_SOLVE[dimension] + verifying
}

export function estimateSeconds(study: Study, elements: number, cores: number, past?: PastRun): number {
  const work = workOf(study, elements)
  return past ? (past.seconds * work) / workOf(past.study, past.elements) : work / Math.min(cores, 8) ** 0.7
}

/** No more exact than the estimate is. */
export function roughDuration(seconds: number): string {
  if (seconds < 7) return 'a few seconds'
  if (seconds < 55) return `about ${10 * Math.round(seconds / 10)} s`
  if (seconds < 600) return `about ${Math.round(seconds / 60)} min`
  return seconds < 5400 ? `about ${5 * Math.round(seconds / 300)} min` : `about ${Math.round(seconds / 3600)} h`
}
