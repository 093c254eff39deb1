import type { DualPoint } from './mma-dual'
import type { Linearization } from './optimizer'

/** Keeps each approximation strictly convex, as in Svanberg's notes of 2007. */
const BLEND = 0.001

/**
 * MMA's convex, separable approximations. With the asymptotes at x ± s and a move d,
 * f̃ = f + Σⱼ d (a s/(s − d) − b s/(s + d)), where a and b are the rising and falling parts of the slope.
 */
export class Approximation {
  /** The minimizer at the last multipliers. */
  readonly next: Float64Array

  constructor(
    private readonly variables: Float64Array,
    private readonly spreads: Float64Array,
    private readonly moveLimit: number,
    private readonly functions: Linearization[],
    /** Added to both parts of each function's slope. More makes its approximation more cautious. */
    private readonly convexity: Float64Array,
  ) {
    this.next = new Float64Array(variables.length)
  }

  /** Minimizes Σᵢ multiplierᵢ f̃ᵢ. The slope of the result is each f̃ᵢ there. */
  minimize(multipliers: Float64Array): DualPoint {
    const { variables, spreads, moveLimit, convexity, next } = this
    const gradients = this.functions.map(({ gradient }) => gradient)
    const count = gradients.length
    const slope = Float64Array.from(this.functions, ({ value }) => value)
    const curvature = new Float64Array(count * count)
    const scale = new Float64Array(count)
    const [rising, falling, slopes] = [0, 1, 2].map(() => new Float64Array(count))
    for (let j = 0; j < variables.length; j++) {
      let up = 1e-300
      let down = 1e-300
      for (let i = 0; i < count; i++) {
        const gradient = gradients[i][j]
        const size = Math.abs(gradient)
        rising[i] = 0.5 * (size + gradient) + BLEND * size + convexity[i]
        falling[i] = rising[i] - gradient
        up += multipliers[i] * rising[i]
        down += multipliers[i] * falling[i]
      }
      const x = variables[j]
      const spread = spreads[j]
      const ratio = Math.sqrt(up / down)
      const wish = (spread * (1 - ratio)) / (1 + ratio)
      const reach = Math.min(moveLimit, 0.9 * spread)
      const move = Math.max(-reach, -x, Math.min(reach, 1 - x, wish))
      next[j] = x + move
      const above = spread / (spread - move)
      const below = spread / (spread + move)
      const flexibility = spread / (2 * (up * above * above * above + down * below * below * below))
      for (let i = 0; i < count; i++) {
        slope[i] += move * (rising[i] * above - falling[i] * below)
        slopes[i] = rising[i] * above * above - falling[i] * below * below
        scale[i] += slopes[i] * slopes[i] * flexibility
      }
      if (move !== wish) continue
      for (let i = 0; i < count; i++)
        for (let k = 0; k <= i; k++) curvature[i * count + k] += slopes[i] * slopes[k] * flexibility
    }
    for (let i = 0; i < count; i++) for (let k = 0; k < i; k++) curvature[k * count + i] = curvature[i * count + k]
    return { value: slope.reduce((total, value, i) => total + multipliers[i] * value, 0), slope, curvature, scale }
  }
}
