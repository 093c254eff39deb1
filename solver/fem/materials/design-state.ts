import type { VectorOps } from '../../runtime/vector-ops'
import { UNPENALIZED, type Interpolation } from './interpolation'

/** What the optimizer sets on one part. */
export class DesignState {
  interpolation: Interpolation = UNPENALIZED
  /** Counts the changes, so that solutions know when they are out of date. */
  revision = 0

  /** `density` is from 0 to 1 for each element. It is 1 throughout, unless the shape is being optimized. */
  constructor(
    private readonly vectorOps: VectorOps,
    readonly density: Float64Array,
  ) {
    density.fill(1)
  }

  /** The density may be this state's own array, changed in place. */
  set(density: Float64Array, interpolation: Interpolation): void {
    if (density !== this.density) this.vectorOps.copy(this.density, density)
    this.interpolation = interpolation
    this.revision++
  }
}
