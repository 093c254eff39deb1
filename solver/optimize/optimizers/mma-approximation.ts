import type { Address, Arena } from '../../kernels/heap'
import type { Team } from '../../kernels/team'
import type { DualPoint } from './mma-dual'
import type { Linearization } from './optimizer'

// As in kernels/assembly/asymptotes.ts.
const CHUNK = 128
const SCRATCH_CHUNKS = 7
const MOST_RANGES = 128

/**
 * MMA's convex, separable approximations. With the asymptotes at x ± s and a move d,
 * f̃ = f + Σⱼ d (a s/(s − d) − b s/(s + d)), where a and b are the rising and falling parts of the slope.
 */
export class Approximation {
  /** The minimizer at the last multipliers. It lasts as long as the arena. */
  readonly next: Float64Array
  private readonly chunks: number
  private readonly arrays: Address

  constructor(
    private readonly team: Team,
    arena: Arena,
    variables: Float64Array,
    spreads: Float64Array,
    private readonly moveLimit: number,
    private readonly functions: Linearization[],
    /** Added to both parts of each function's slope. More makes its approximation more cautious. */
    private readonly convexity: Float64Array,
  ) {
    const { length } = variables
    this.chunks = Math.ceil(length / CHUNK)
    const padded = CHUNK * this.chunks
    this.arrays = arena.reserve(8 * padded * (3 + functions.length))
    const array = (index: number): Float64Array => team.heap.doubles(this.arrays + 8 * padded * index, padded)
    // Padding has no slope, and so stays put and adds nothing.
    array(0).fill(0, length).set(variables)
    array(1).fill(1, length).set(spreads)
    functions.forEach(({ gradient }, i) =>
      array(3 + i)
        .fill(0, length)
        .set(gradient),
    )
    this.next = array(2).subarray(0, length)
  }

  /** Minimizes Σᵢ multiplierᵢ f̃ᵢ. The slope of the result is each f̃ᵢ there. */
  minimize(multipliers: Float64Array): DualPoint {
    const { team, chunks, functions } = this
    const count = functions.length
    const slope = Float64Array.from(functions, ({ value }) => value)
    const curvature = new Float64Array(count * count)
    const scale = new Float64Array(count)
    team.heap.borrow((arena) => {
      const ranges = Math.min(MOST_RANGES, Math.ceil(chunks / 8))
      const tasks = team.tasksFor(CHUNK * chunks * (3 + count))
      const weights = arena.copyDoubles(functions.flatMap((_, i) => [multipliers[i], this.convexity[i]]))
      const scratch = arena.reserve(8 * CHUNK * (SCRATCH_CHUNKS + count) * tasks)
      const sums = arena.doubles(ranges * count * (2 + count))
      team.run(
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
        slope[i] += sums[first]
        scale[i] += sums[first + 1]
        for (let k = 0; k <= i; k++) curvature[k * count + i] = curvature[i * count + k] += sums[first + 2 + k]
      }
    })
    return { value: slope.reduce((total, value, i) => total + multipliers[i] * value, 0), slope, curvature, scale }
  }
}
