import type { Address, Arena } from '../../runtime/heap'
import type { VectorOps } from '../../runtime/vector-ops'
import type { DualPoint } from './mma-dual'
import type { Linearization } from './optimizer'

// As in kernels/assembly/asymptotes.ts.
const CHUNK = 128
const SCRATCH_CHUNKS = 7
const MAX_RANGES = 128

/**
 * MMA's convex, separable approximations. With the asymptotes at x ± s and a move d,
 * f̃ = f + Σⱼ d (a s/(s − d) − b s/(s + d)), where a and b are the rising and falling parts of the derivative.
 */
export class Approximation {
  private readonly chunks: number
  private readonly arrays: Address
  private readonly moveLimit: number
  /** The minimizer at the last multipliers: its whole chunks, and a padded last one. */
  private readonly minimizer: { whole: Float64Array; tail: Float64Array }

  constructor(
    private readonly vectorOps: VectorOps,
    arena: Arena,
    { variables, distances, moveLimit }: { variables: Float64Array; distances: Float64Array; moveLimit: number },
    private readonly functions: Linearization[],
    /** Added to both parts of each function's derivative. More makes its approximation more cautious. */
    private readonly convexity: Float64Array,
    private readonly next: Float64Array,
  ) {
    this.moveLimit = moveLimit
    this.chunks = Math.ceil(variables.length / CHUNK)
    const arrays = [variables, distances, next, ...functions.map(({ gradient }) => gradient)].map((values) => {
      // Padding has no derivative, and so stays put and adds nothing.
      const tail = arena.doubles(CHUNK).fill(values === distances ? 1 : 0)
      tail.set(values.subarray(CHUNK * (this.chunks - 1)))
      return { whole: arena.staged(values), tail }
    })
    this.arrays = arena.copyIntegers(arrays.flatMap(({ whole, tail }) => [whole.byteOffset, tail.byteOffset]))
    this.minimizer = arrays[2]
  }

  /** Leaves the minimizer at the last multipliers in `next`. */
  finish(): void {
    const { next } = this
    const { whole, tail } = this.minimizer
    const first = CHUNK * (this.chunks - 1)
    if (whole !== next) next.set(whole)
    next.set(tail.subarray(0, next.length - first), first)
  }

  /** Minimizes Σᵢ multiplierᵢ f̃ᵢ. The derivative of the result is each f̃ᵢ there. */
  minimize(multipliers: Float64Array): DualPoint {
    const { vectorOps, chunks, functions } = this
    const count = functions.length
    const derivative = Float64Array.from(functions, ({ value }) => value)
    const curvature = new Float64Array(count * count)
    const scale = new Float64Array(count)
    vectorOps.heap.borrow((arena) => {
      const ranges = Math.min(MAX_RANGES, Math.ceil(chunks / 8))
      const tasks = vectorOps.tasksFor(CHUNK * chunks * (3 + count))
      const weights = arena.copyDoubles(functions.flatMap((_, i) => [multipliers[i], this.convexity[i]]))
      const scratch = arena.reserve(8 * CHUNK * (SCRATCH_CHUNKS + count) * tasks)
      const sums = arena.doubles(ranges * count * (2 + count))
      vectorOps.run(
        'minimizeApproximations',
        tasks,
        ranges,
        chunks,
        this.arrays,
        count,
        weights,
        this.moveLimit,
        scratch,
        sums.byteOffset,
      )
      for (let row = 0; row < ranges * count; row++) {
        const [i, first] = [row % count, row * (2 + count)]
        derivative[i] += sums[first]
        scale[i] += sums[first + 1]
        for (let k = 0; k <= i; k++) curvature[k * count + i] = curvature[i * count + k] += sums[first + 2 + k]
      }
    })
    return {
      value: derivative.reduce((total, value, i) => total + multipliers[i] * value, 0),
      derivative,
      curvature,
      scale,
    }
  }
}
