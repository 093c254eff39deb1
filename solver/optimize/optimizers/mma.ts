import type { StateRegistry } from '../../fem/state'
import type { VectorOps } from '../../runtime/vector-ops'
import { SCHEDULE } from '../schedule'
import { Approximation } from './mma-approximation'
import { maximizeDual, type DualPoint } from './mma-dual'
import { meanSensitivity, type Linearization, type Optimizer, type Subproblem } from './optimizer'

const { firstDistance, opening, growth, price, geometricPrice } = SCHEDULE.mma

interface MmaState {
  steps: number
  /** From each variable to its asymptotes. */
  distances: Float64Array
  lastVariables: Float64Array
  lastMove: Float64Array
  multipliers: Float64Array
}

export const functionsOf = ({ objectives, constraints }: Subproblem): Linearization[] => [...objectives, ...constraints]

/** Svanberg's method of moving asymptotes, solved in its dual, which has one unknown a function. */
export class Mma implements Optimizer {
  /** The last step's result. Large arrays are costly, so the next step writes over it, unless it starts from it. */
  protected next: Float64Array = new Float64Array()
  private readonly state: () => MmaState
  private variableCount = 0

  constructor(
    registry: StateRegistry,
    protected readonly vectorOps: VectorOps,
  ) {
    const zeros = (): Float64Array => vectorOps.array(this.variableCount)
    this.state = registry.declare('MMA', () => ({
      steps: 0,
      distances: zeros(),
      lastVariables: zeros(),
      lastMove: zeros(),
      multipliers: new Float64Array(),
    }))
  }

  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const distances = this.moveAsymptotes(variables, moveLimit)
    const convexity = Float64Array.from(
      functionsOf(problem),
      (each) => SCHEDULE.mma.convexity * meanSensitivity(this.vectorOps, each),
    )
    this.approximate(variables, distances, moveLimit, problem, convexity)
    return this.next
  }

  /** Sets `next` to the solution of the approximate problem, and gives each function's approximation there. */
  protected approximate(
    variables: Float64Array,
    distances: Float64Array,
    moveLimit: number,
    problem: Subproblem,
    convexity: Float64Array,
  ): Float64Array {
    const { vectorOps } = this
    if (this.next.length !== variables.length || this.next === variables) this.next = vectorOps.array(variables.length)
    return vectorOps.heap.borrow((arena) => {
      const start = { variables, distances, moveLimit }
      const approximation = new Approximation(vectorOps, arena, start, functionsOf(problem), convexity, this.next)
      const predicted = this.solve(approximation, problem)
      approximation.finish()
      return predicted
    })
  }

  /** The asymptotes close in on a variable that oscillates, and draw back from one that keeps its course. */
  protected moveAsymptotes(variables: Float64Array, moveLimit: number): Float64Array {
    this.variableCount = variables.length
    const state = this.state()
    const { distances, lastVariables, lastMove } = state
    const first = state.steps === 0 ? firstDistance : 0
    const factor = state.steps++ <= opening.steps ? opening.growth : growth
    this.vectorOps.each('moveAsymptotes', [distances, lastVariables, lastMove], [variables], [moveLimit, factor, first])
    return distances
  }

  private solve(approximation: Approximation, { objectives, constraints }: Subproblem): Float64Array {
    const several = objectives.length > 1
    const lower = Float64Array.from([...objectives.map(() => (several ? 1e-6 : 1)), ...constraints.map(() => 0)])
    const upper = Float64Array.from([
      ...objectives.map(() => (several ? 2 : 1)),
      ...constraints.map(({ geometric }) => (geometric ? geometricPrice : price)),
    ])
    const state = this.state()
    // A stage with more realizations has more functions.
    if (state.multipliers.length !== lower.length) state.multipliers = new Float64Array(lower.length)
    const { multipliers } = state
    if (multipliers[0] === 0) multipliers.fill(1).fill(1 / objectives.length, 0, objectives.length)
    let predicted: Float64Array = new Float64Array()
    const evaluate = (trial: Float64Array): DualPoint => {
      const point = approximation.minimize(trial)
      predicted = point.derivative.slice()
      if (!several) return point
      // The bound z on all objectives costs z + z²/2, and so is Σλ − 1 at the optimum.
      const bound = trial.subarray(0, objectives.length).reduce((a, b) => a + b) - 1
      point.value -= (bound * bound) / 2
      objectives.forEach((_, i) => {
        point.derivative[i] -= bound
        objectives.forEach((_, k) => point.curvature[i * trial.length + k]++)
      })
      return point
    }
    // Both sides of one volume limit, each approximated convexly, would leave no room to move. So the upper side is
    // held alone, and the lower one takes its place where the design wants less than both.
    const floors = constraints.flatMap(({ volume, gradient }, i) =>
      volume && constraints[i - 1]?.volume && this.vectorOps.dot(gradient, constraints[i - 1].gradient) < 0
        ? [objectives.length + i]
        : [],
    )
    for (const i of floors) upper[i] = 0
    for (let again = true; again;) {
      maximizeDual({ lower, upper, evaluate }, multipliers)
      const missed = floors.filter((i) => upper[i] === 0 && multipliers[i - 1] === 0 && predicted[i] > 0)
      for (const i of missed) upper.set([0, geometricPrice], i - 1)
      again = missed.length > 0
    }
    return predicted
  }
}
