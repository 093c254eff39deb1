import { functionsOf, MovingAsymptotes } from './mma'
import { meanSlope, type Subproblem } from './optimizer'

const MAX_TRIALS = 12
/** An approximation may fall short by this much, which is about the noise of an iterative solve. */
const SLACK = 1e-5

/**
 * Svanberg's globally convergent MMA (2002). A step is taken only when each approximation lies above its function
 * there. Until then, those that do not are made more convex, at the cost of one analysis a trial.
 */
export class ConservativeAsymptotes extends MovingAsymptotes {
  override step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const spreads = this.moveAsymptotes(variables, moveLimit)
    const functions = functionsOf(problem)
    const convexity = this.carry('mma/convexity', functions.length)
    functions.forEach((each, i) => (convexity[i] = Math.max(0.1 * convexity[i], 1e-3 * meanSlope(this.fields, each))))
    for (let trial = 1; ; trial++) {
      const predicted = this.approximate(variables, spreads, moveLimit, problem, convexity)
      const { next } = this
      const shortfalls = problem.valuesAt(next).map((value, i) => value - predicted[i])
      if (shortfalls.every((shortfall) => shortfall <= SLACK)) return next
      if (trial === MAX_TRIALS) return variables.slice()
      // What one unit of convexity adds to an approximation at the trial point.
      const lift = next.reduce((total, x, j) => {
        const squared = (x - variables[j]) ** 2
        return total + (2 * spreads[j] * squared) / (spreads[j] ** 2 - squared)
      }, 0)
      shortfalls.forEach((shortfall, i) => {
        if (shortfall > SLACK) convexity[i] = 1.5 * (convexity[i] + shortfall / lift)
      })
    }
  }
}
