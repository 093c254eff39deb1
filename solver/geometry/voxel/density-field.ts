import { cellCount, type Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'

const EXTENDED_LAYERS = 2
/** Room for the extended layers and an empty one around them. */
export const PADDING = EXTENDED_LAYERS + 1
const LEVEL_STEPS = 1024

/**
 * What a cell that is mostly kept solid takes from its neighbours. The optimizer holds all of that cell solid, and by the
 * mean, a thin member that ends on it can stop short of the true region.
 */
export type Continuation = 'mean' | 'fullest'

/**
 * A density continued past the design space and into what is kept solid, so that its level surface crosses their
 * true faces squarely and the booleans leave those faces whole.
 */
export class DensityField {
  /** Of unit cells from the origin, padded on each axis that the part has. */
  readonly grid: Grid
  readonly values: Float32Array
  /** The fraction of each cell in which the level surface decides what is material. */
  readonly free: Float32Array

  constructor(
    grid: Grid,
    density: Float32Array,
    volumeFraction: Float32Array,
    kept: Float32Array | undefined,
    keptContinuation: Continuation = 'mean',
  ) {
    const { dimension } = grid
    const [nx, ny, nz] = grid.counts
    const counts = grid.counts.map((count, axis) => (axis < dimension ? count + 2 * PADDING : 1)) as Vec3
    this.grid = { dimension, origin: [0, 0, 0], spacing: [1, 1, 1], counts }
    const values = (this.values = new Float32Array(cellCount(this.grid)).fill(-1))
    const free = (this.free = new Float32Array(values.length))
    const takesFullest = new Uint8Array(values.length)
    for (let k = 0, cell = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        let at = PADDING + counts[0] * (j + PADDING + (dimension === 3 ? counts[1] * (k + PADDING) : 0))
        for (let i = 0; i < nx; i++, at++, cell++) {
          free[at] = kept ? Math.max(0, volumeFraction[cell] - kept[cell]) : volumeFraction[cell]
          if (free[at] > volumeFraction[cell] / 2) values[at] = density[cell] > 0 ? Math.min(1, density[cell]) : 0
          else if (keptContinuation === 'fullest' && volumeFraction[cell] > 0) takesFullest[at] = 1
        }
      }
    }
    this.extend(takesFullest)
  }

  /** The index steps to a cell's neighbours. */
  private get steps(): number[] {
    const [nx, ny] = this.grid.counts
    return [1, -1, nx, -nx, nx * ny, -nx * ny].slice(0, 2 * this.grid.dimension)
  }

  /** Gives each unknown cell the mean or the fullest of its known neighbours, a layer at a time. */
  private extend(takesFullest: Uint8Array): void {
    const { values, steps } = this
    const queued = -2
    let layer: number[] = []
    const queueAround = (at: number): void => {
      for (let i = 0; i < steps.length; i++) {
        if (values[at + steps[i]] !== -1) continue
        values[at + steps[i]] = queued
        layer.push(at + steps[i])
      }
    }
    for (let at = 0; at < values.length; at++) if (values[at] >= 0) queueAround(at)
    for (let depth = 1; depth <= EXTENDED_LAYERS; depth++) {
      const cells = layer
      const filled = new Float32Array(cells.length)
      for (let i = 0; i < cells.length; i++) {
        let count = 0
        for (let step = 0; step < steps.length; step++) {
          const value = values[cells[i] + steps[step]]
          if (takesFullest[cells[i]]) filled[i] = Math.max(filled[i], value)
          else if (value >= 0) filled[i] += (value - filled[i]) / ++count
        }
      }
      for (let i = 0; i < cells.length; i++) values[cells[i]] = filled[i]
      layer = []
      if (depth < EXTENDED_LAYERS) cells.forEach(queueAround)
    }
    for (let at = 0; at < values.length; at++) if (values[at] < 0) values[at] = 0
  }

  /** The field bent so that `level` becomes ½. Full and empty cells stay so, and thus keep their size at any level. */
  centeredOn(level: number): Float32Array {
    const { values } = this
    const centered = new Float32Array(values.length)
    for (let at = 0; at < values.length; at++) {
      const inside = values[at] * (1 - level)
      centered[at] = inside / (inside + (1 - values[at]) * level)
    }
    return centered
  }

  /** A rough count of the free cells above each of evenly spaced levels, taking the field as linear across a cell. */
  volumeCurve(): Float64Array {
    const { values, free, steps } = this
    const slopes = new Float64Array(LEVEL_STEPS + 2)
    for (let at = 0; at < values.length; at++) {
      const value = values[at]
      if (free[at] === 0 || value === 0) continue
      let squared = 0
      for (let i = 0; i < steps.length; i += 2) squared += (values[at + steps[i]] - values[at - steps[i]]) ** 2
      const spread = Math.min(Math.sqrt(squared) / 3, value, 1 - value)
      const low = Math.floor((value - spread) * LEVEL_STEPS)
      const high = Math.floor((value + spread) * LEVEL_STEPS) + 1
      slopes[high] += free[at] / (high - low)
      slopes[low] -= free[at] / (high - low)
    }
    const curve = new Float64Array(LEVEL_STEPS + 1)
    for (let step = LEVEL_STEPS, slope = 0, volume = 0; step >= 0; step--) {
      slope += slopes[step + 1]
      curve[step] = volume += slope
    }
    return curve
  }
}
