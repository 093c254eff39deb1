import { dotProduct } from '../../core/arrays'
import { SCHEDULE } from '../schedule'
import type { Approximation } from './mma-approximation'
import { maximizeDual, type DualPoint } from './mma-dual'
import type { Subproblem } from './optimizer'

const { price, geometricPrice } = SCHEDULE.mma

/** Gives each function's approximation at the solution. `state` holds the multipliers that the search starts from. */
export function solveSubproblem(
  approximation: Approximation,
  { objectives, constraints }: Pick<Subproblem, 'objectives' | 'constraints'>,
  state: { multipliers: Float64Array },
): Float64Array {
  const several = objectives.length > 1
  const lower = Float64Array.from([...objectives.map(() => (several ? 1e-6 : 1)), ...constraints.map(() => 0)])
  const upper = Float64Array.from([
    ...objectives.map(() => (several ? 2 : 1)),
    ...constraints.map((each) => each.price ?? (each.geometric ? geometricPrice : price)),
  ])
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
    volume && constraints[i - 1]?.volume && dotProduct(gradient, constraints[i - 1].gradient) < 0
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
