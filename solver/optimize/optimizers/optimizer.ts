import type { VectorOps } from '../../runtime/vector-ops'

/** A function of the design variables, scaled so that 0.01 is about one percent. */
export interface Linearization {
  value: number
  gradient: Float64Array
  /** When not all limits can be met, those on the shape alone give way last. */
  geometric: boolean
  /** True when it adds up volume or mass. */
  volume: boolean
  /** Makes a constraint a wish, whose violation costs this much of the objective. */
  price?: number
}

/** Minimize the largest objective with every constraint at most 0, over variables from 0 to 1. */
export interface Subproblem {
  objectives: Linearization[]
  constraints: Linearization[]
  /** The objectives and then the constraints at other variables. It costs an analysis. */
  valuesAt(variables: Float64Array): number[]
}

export interface Optimizer {
  /** Gives the next design. */
  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array
}

export const meanSensitivity = (vectorOps: VectorOps, { gradient }: Linearization): number =>
  vectorOps.sumOfMagnitudes(gradient) / gradient.length
