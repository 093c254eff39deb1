import type { Interpolation } from '../../fem/materials/interpolation'
import type { Realization } from '../../fem/state'
import type { Structure } from '../../fem/structure'
import type { Design } from '../design'
import type { DesignField } from '../design-field'
import type { Evaluation } from '../evaluation'
import type { Optimizer } from '../optimizers/optimizer'
import type { Progress } from '../progress'
import type { Continuation } from '../responses/response'
import type { Rule } from '../rules/rule'

/** One leg of the continuation. */
export interface Stage {
  interpolation: Interpolation
  /** Of the Heaviside projection, or 0 for none. */
  beta: number
  moveLimit: number
  /** The next stage begins after this many iterations, if the design has not settled before. */
  iterations: number
  continuation: Continuation
  /** The stage is left out unless the design is still greyer than this. */
  ifGrayer?: number
  /** True if it runs its whole length, since the objective says nothing of whether it has settled. */
  isWhole?: boolean
  /** True if the goal's guides are evaluated too. */
  isGuided?: boolean
  /** True if only the guides are taken on the `robust` designs. A member of the least size is all but gone when eroded. */
  erodesGuidesAlone?: boolean
  /** The robust formulation: analyses judge the worst of these designs, and volume is taken on the dilated one. */
  robust?: Realization[]
}

/** A way to optimize: its start, maps, schedule and stop. The loop asks it for every choice. */
export interface Formulation {
  stages: Stage[]
  maxIterations: number
  /** True when it only finds the layout, and leaves the limits to a shape stage. */
  isLayout?: boolean
  /** The relative residual of solves while the design moves. */
  solverTolerance: number
  createField(structure: Structure, rules: Rule[]): DesignField
  /** The even value of a field's variables at the start, given the mean density that the volume limits allow. */
  startingValue(field: DesignField, allowedDensity: number): number
  createOptimizer(design: Design): Optimizer
  /** Sets the maps for a stage, by its number, before each of its designs. */
  prepare?(stage: number): void
  /** What the optimizer is given in place of the goal's own problem. */
  steer?(evaluation: Evaluation, stage: number): Evaluation
  /** The factor on the move limit for the next step. */
  moveLimitScale(progress: Progress): number
  hasConverged(progress: Progress): boolean
  /** The elements of a converged field that must become solid before it is done. */
  findRepairs(field: DesignField): number[]
}
