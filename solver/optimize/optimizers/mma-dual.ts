/** The dual function at some multipliers, with its derivative and its negated, row-major Hessian. */
export interface DualPoint {
  value: number
  derivative: Float64Array
  curvature: Float64Array
  /** The Hessian's diagonal if no variable were at a bound. It scales the damping where nearly all are. */
  scale: Float64Array
}

export interface DualProblem {
  lower: Float64Array
  upper: Float64Array
  evaluate(multipliers: Float64Array): DualPoint
}

const TOLERANCE = 1e-6
const MAX_EVALUATIONS = 200

/** Maximizes the damped quadratic model within the bounds, by projected Gauss-Seidel sweeps. */
function modelStep(from: Float64Array, point: DualPoint, damping: number, { lower, upper }: DualProblem): Float64Array {
  const count = from.length
  const next = from.slice()
  for (let sweep = 0, moved = Infinity; sweep < 2000 && moved > 1e-12; sweep++) {
    moved = 0
    for (let i = 0; i < count; i++) {
      const extra = damping * point.scale[i] + 1e-12
      let derivative = point.derivative[i] - extra * (next[i] - from[i])
      for (let k = 0; k < count; k++) derivative -= point.curvature[i * count + k] * (next[k] - from[k])
      const value = Math.min(
        upper[i],
        Math.max(lower[i], next[i] + derivative / (point.curvature[i * count + i] + extra)),
      )
      moved = Math.max(moved, Math.abs(value - next[i]) / (value + 1e-6))
      next[i] = value
    }
  }
  return next
}

/**
 * Maximizes the concave dual by Levenberg-Marquardt steps, in place. Plain Newton fails, because the Hessian jumps
 * whenever a variable meets a bound. The last evaluation is always at the multipliers that are returned.
 */
export function maximizeDual(problem: DualProblem, multipliers: Float64Array): void {
  const { lower, upper } = problem
  multipliers.forEach((value, i) => (multipliers[i] = Math.min(upper[i], Math.max(lower[i], value))))
  let point = problem.evaluate(multipliers)
  let damping = 1e-3
  let current = true
  const solved = (): boolean =>
    point.derivative.every(
      (derivative, i) => Math.abs(derivative) <= TOLERANCE || multipliers[i] === (derivative > 0 ? upper : lower)[i],
    )
  for (let evaluation = 0; evaluation < MAX_EVALUATIONS && damping < 1e12 && !solved(); evaluation++) {
    const trial = modelStep(multipliers, point, damping, problem)
    const reached = problem.evaluate(trial)
    current = reached.value >= point.value
    damping = current ? damping / 10 : Math.max(damping, 1e-6) * 8
    if (!current) continue
    multipliers.set(trial)
    point = reached
  }
  if (!current) problem.evaluate(multipliers)
}
