import type { Fields } from '../../runtime/vector-ops'
import { Team } from '../../runtime/compute-context'
import { Approximation } from './mma-approximation'
import { maximizeDual, type DualPoint } from './mma-dual'
import { meanSlope, type Carry, type Linearization, type Optimizer, type Subproblem } from './optimizer'

/** A cautious start: long first steps empty the wrong places, and the design never recovers. */
const FIRST_SPREAD = 0.2
/** To make up for it, the asymptotes draw back faster than Svanberg's 1.2 during the first steps. */
const OPENING = { steps: 12, growth: 1.4 }
/** What missing a limit costs, against the objective. */
const PRICE = 1e3
const FIRM_PRICE = 1e5

export const functionsOf = ({ objectives, constraints }: Subproblem): Linearization[] => [...objectives, ...constraints]

/** Svanberg's method of moving asymptotes, solved in its dual, which has one unknown a function. */
export class MovingAsymptotes implements Optimizer {
  /** The last step's result. Large arrays are costly, so the next step writes over it, unless it starts from it. */
  protected next: Float64Array = new Float64Array()
  protected readonly fields: Fields

  constructor(
    protected readonly carry: Carry,
    team = new Team(),
  ) {
    this.fields = team.fields
  }

  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const spreads = this.moveAsymptotes(variables, moveLimit)
    const convexity = Float64Array.from(functionsOf(problem), (each) => 1e-5 * meanSlope(this.fields, each))
    this.approximate(variables, spreads, moveLimit, problem, convexity)
    return this.next
  }

  /** Sets `next` to the solution of the approximate problem, and gives each function's approximation there. */
  protected approximate(
    variables: Float64Array,
    spreads: Float64Array,
    moveLimit: number,
    problem: Subproblem,
    convexity: Float64Array,
  ): Float64Array {
    const { fields } = this
    if (this.next.length !== variables.length || this.next === variables) this.next = fields.array(variables.length)
    return fields.heap.borrow((arena) => {
      const start = { variables, spreads, moveLimit }
      const approximation = new Approximation(fields, arena, start, functionsOf(problem), convexity, this.next)
      const predicted = this.solve(approximation, problem)
      approximation.finish()
      return predicted
    })
  }

  /** The asymptotes close in on a variable that oscillates, and draw back from one that keeps its course. */
  protected moveAsymptotes(variables: Float64Array, moveLimit: number): Float64Array {
    const [spreads, last, lastMove] = ['spreads', 'last', 'move'].map((key) =>
      this.carry(`mma/${key}`, variables.length),
    )
    const opening = spreads[0] === 0 ? FIRST_SPREAD : 0
    const growth = this.carry('mma/steps', 1)[0]++ <= OPENING.steps ? OPENING.growth : 1.2
    this.fields.each('moveAsymptotes', [spreads, last, lastMove], [variables], [moveLimit, growth, opening])
    return spreads
  }

  private solve(approximation: Approximation, { objectives, constraints }: Subproblem): Float64Array {
    const several = objectives.length > 1
    const lower = Float64Array.from([...objectives.map(() => (several ? 1e-6 : 1)), ...constraints.map(() => 0)])
    const upper = Float64Array.from([
      ...objectives.map(() => (several ? 2 : 1)),
      ...constraints.map(({ firm }) => (firm ? FIRM_PRICE : PRICE)),
    ])
    const multipliers = this.carry('mma/multipliers', lower.length)
    if (multipliers[0] === 0) multipliers.fill(1).fill(1 / objectives.length, 0, objectives.length)
    let predicted: Float64Array = new Float64Array()
    const evaluate = (trial: Float64Array): DualPoint => {
      const point = approximation.minimize(trial)
      predicted = point.slope.slice()
      if (!several) return point
      // The bound z on all objectives costs z + z²/2, and so is Σλ − 1 at the optimum.
      const bound = trial.subarray(0, objectives.length).reduce((a, b) => a + b) - 1
      point.value -= (bound * bound) / 2
      objectives.forEach((_, i) => {
        point.slope[i] -= bound
        objectives.forEach((_, k) => point.curvature[i * trial.length + k]++)
      })
      return point
    }
    // Both sides of one volume limit, each approximated convexly, would leave no room to move. So the upper side is
    // held alone, and the lower one takes its place where the design wants less than both.
    const floors = constraints.flatMap(({ volume, gradient }, i) =>
      volume && constraints[i - 1]?.volume && this.fields.dot(gradient, constraints[i - 1].gradient) < 0
        ? [objectives.length + i]
        : [],
    )
    for (const i of floors) upper[i] = 0
    for (let again = true; again;) {
      maximizeDual({ lower, upper, evaluate }, multipliers)
      const missed = floors.filter((i) => upper[i] === 0 && multipliers[i - 1] === 0 && predicted[i] > 0)
      for (const i of missed) upper.set([0, FIRM_PRICE], i - 1)
      again = missed.length > 0
    }
    return predicted
  }
}
