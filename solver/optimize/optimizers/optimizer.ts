/** A function of the design variables, scaled so that 0.01 is about one percent. */
export interface Linearization {
  value: number
  gradient: Float64Array
}

export interface Constraint extends Linearization {
  /** When not all limits can be met, those on the shape alone give way last. */
  firm: boolean
}

/** Minimize the largest objective with every constraint at most 0, over variables from 0 to 1. */
export interface Subproblem {
  objectives: Linearization[]
  constraints: Constraint[]
}

export interface Optimizer {
  /** Gives the next design. */
  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array
}

/** Where an optimizer keeps what it remembers, so that a checkpoint holds it. */
export type Carry = (key: string, length: number) => Float64Array
