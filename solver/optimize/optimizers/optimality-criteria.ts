import type { Linearization, Optimizer, Subproblem } from './optimizer'

const TOLERANCE = 1e-10
const NEWTON_STEPS = 20

/** Optimality criteria: x ← x √(−f′ / λ g′). Each constraint limits the volume of variables of its own. */
export class OptimalityCriteria implements Optimizer {
  step(variables: Float64Array, { objectives, constraints }: Subproblem, moveLimit: number): Float64Array {
    const objective = objectives.reduce((a, b) => (b.value > a.value ? b : a))
    const next = variables.slice()
    // A lower limit beside the upper one has no positive derivative, and so no variables.
    for (const constraint of constraints) updateWithin(constraint, objective, variables, moveLimit, next)
    return next
  }
}

function updateWithin(
  { value, gradient }: Linearization,
  objective: Linearization,
  variables: Float64Array,
  moveLimit: number,
  next: Float64Array,
): void {
  if (!gradient.some((derivative) => derivative > 0)) return
  // Material that makes things worse, as dead weight can, gets the least wish instead of a negative one.
  const wishes = new Float64Array(variables.length)
  for (let j = 0; j < wishes.length; j++)
    if (gradient[j] > 0) wishes[j] = variables[j] * Math.sqrt(Math.max(1e-30, -objective.gradient[j] / gradient[j]))
  const tryFactor = (factor: number): { overshoot: number; derivative: number } => {
    let overshoot = value
    let derivative = 0
    for (let j = 0; j < variables.length; j++) {
      if (!(gradient[j] > 0)) continue
      const x = variables[j]
      next[j] = Math.max(0, x - moveLimit, Math.min(1, x + moveLimit, wishes[j] * factor))
      overshoot += gradient[j] * (next[j] - x)
      if (next[j] === wishes[j] * factor) derivative += gradient[j] * wishes[j]
    }
    return { overshoot, derivative }
  }
  // The overshoot is piecewise linear in the factor, so Newton's method ends in a few steps. Bisection guards it.
  let [low, high] = [1e-6, 1e6]
  for (let factor = 1, step = 0; high > low * (1 + 1e-9); step++) {
    const { overshoot, derivative } = tryFactor(factor)
    if (Math.abs(overshoot) <= TOLERANCE) return
    if (overshoot > 0) high = factor
    else low = factor
    const guess = factor - overshoot / derivative
    factor = step < NEWTON_STEPS && guess > low && guess < high ? guess : Math.sqrt(low * high)
  }
  tryFactor(low)
}
