import type { Linearization, Optimizer, Subproblem } from './optimizer'

/** Optimality criteria: x ← x √(−f′ / λ g′). Each constraint limits the volume of variables of its own. */
export class OptimalityCriteria implements Optimizer {
  step(variables: Float64Array, { objectives, constraints }: Subproblem, moveLimit: number): Float64Array {
    const objective = objectives.reduce((a, b) => (b.value > a.value ? b : a))
    const next = variables.slice()
    // A lower limit beside the upper one has no positive slope, and so no variables.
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
  if (!gradient.some((slope) => slope > 0)) return
  // Material that makes things worse, as dead weight can, gets the least wish instead of a negative one.
  const wishes = variables.map((x, j) =>
    gradient[j] > 0 ? x * Math.sqrt(Math.max(1e-30, -objective.gradient[j] / gradient[j])) : 0,
  )
  const overshootAt = (factor: number): number => {
    let overshoot = value
    for (let j = 0; j < variables.length; j++) {
      if (!(gradient[j] > 0)) continue
      const x = variables[j]
      next[j] = Math.max(0, x - moveLimit, Math.min(1, x + moveLimit, wishes[j] * factor))
      overshoot += gradient[j] * (next[j] - x)
    }
    return overshoot
  }
  let [low, high] = [1e-6, 1e6]
  while (high > low * (1 + 1e-7)) {
    const middle = Math.sqrt(low * high)
    if (overshootAt(middle) > 0) high = middle
    else low = middle
  }
  overshootAt(low)
}
