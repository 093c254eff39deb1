import type { StateRegistry } from '../../fem/state'
import type { VectorOps } from '../../runtime/vector-ops'
import { SCHEDULE } from '../schedule'
import { Approximation } from './mma-approximation'
import { solveSubproblem } from './mma-subproblem'
import { meanSensitivity, type Linearization, type Optimizer, type Subproblem } from './optimizer'

const { firstDistance, opening, growth } = SCHEDULE.mma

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
      const predicted = solveSubproblem(approximation, problem, this.state())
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
}
