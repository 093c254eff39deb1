import type { Model } from '../fem/model'
import type { MultibodySpec } from '../study/schema/mechanism'
import type { Simulation, Trajectory } from './integration/simulation'
import type { Anchor, Linkage } from './mechanism/linkage'
import type { Observer } from './mechanism/observer'
import type { Deformation } from './reduction/deformation'
import type { FlexibleBody } from './reduction/flexible-body'

export interface Run extends Trajectory {
  simulation: Simulation
  observer: Observer
  /** The first state in the window, and the states from there to its end. */
  first: number
  inWindow: Float64Array[]
}

/** What a report reads of a mechanism in motion. */
export interface MotionSolution {
  readonly name: string
  readonly spec: MultibodySpec
  readonly model: Model
  readonly linkage: Linkage
  /** By link. */
  readonly parts: (FlexibleBody | undefined)[]
  /** Those that deform. */
  readonly bodies: FlexibleBody[]
  run(): Run
  deformation(body: FlexibleBody): Deformation
  shapeIndices(body: FlexibleBody): number[]
  deviations(anchor: Anchor): Float64Array[]
  rigidFailure(): Trajectory['failure']
}
