import type { StateRegistry } from '../../fem/state'
import type { VectorOps } from '../../runtime/vector-ops'
import { SCHEDULE } from '../schedule'
import { functionsOf, Mma } from './mma'
import { meanSensitivity, type Subproblem } from './optimizer'

const { maxTrials, slack, keptConvexity, minConvexity, convexityGrowth } = SCHEDULE.gcmma

/**
 * Svanberg's globally convergent MMA (2002). A step is taken only when each approximation lies above its function
 * there. Until then, those that do not are made more convex, at the cost of one analysis a trial.
 */
export class Gcmma extends Mma {
  private readonly last: () => { convexity: Float64Array }

  constructor(registry: StateRegistry, vectorOps: VectorOps) {
    super(registry, vectorOps)
    this.last = registry.declare('GCMMA', () => ({ convexity: new Float64Array() }))
  }

  override step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const distances = this.moveAsymptotes(variables, moveLimit)
    const functions = functionsOf(problem)
    const last = this.last()
    if (last.convexity.length !== functions.length) last.convexity = new Float64Array(functions.length)
    const { convexity } = last
    functions.forEach(
      (each, i) =>
        (convexity[i] = Math.max(keptConvexity * convexity[i], minConvexity * meanSensitivity(this.vectorOps, each))),
    )
    for (let trial = 1; ; trial++) {
      const predicted = this.approximate(variables, distances, moveLimit, problem, convexity)
      const { next } = this
      const shortfalls = problem.valuesAt(next).map((value, i) => value - predicted[i])
      if (shortfalls.every((shortfall) => shortfall <= slack)) return next
      if (trial === maxTrials) return variables.slice()
      // What one unit of convexity adds to an approximation at the trial point.
      const lift = next.reduce((total, x, j) => {
        const squared = (x - variables[j]) ** 2
        return total + (2 * distances[j] * squared) / (distances[j] ** 2 - squared)
      }, 0)
      shortfalls.forEach((shortfall, i) => {
        if (shortfall > slack) convexity[i] = convexityGrowth * (convexity[i] + shortfall / lift)
      })
    }
  }
}
