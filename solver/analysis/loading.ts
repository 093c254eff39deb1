import type { NonlinearElements } from '../fem/discretizations/discretization'
import type { Structure } from '../fem/structure'
import type { SurfaceSamples } from '../geometry/types'

/** How a structure is strained in one analysis, or in one of its modes. A verifying mesh is refined for it. */
export interface Loading {
  structure: Structure
  /** Rigid supports, and point and line loads. Stress has no finite value there. */
  singular: SurfaceSamples[]
  /** The few states that stand for all. */
  displacements(): Float64Array[]
  /** Given where rotations are large. `energy` is twice the strain energy. */
  large?(): { elements: NonlinearElements; energy: number }
}

/** A stress on the true surface, or something that grows like one. Its error is estimated where it peaks. */
export interface Peak {
  loading: Loading
  /** At the first stress points. NaN where it does not count. */
  values: Float64Array
  /** Over the stress radius, at a point, or at a probe. */
  kind: 'averaged' | 'pointwise' | 'probe'
  /** The figure is this power of the peak. */
  power?: number
}
