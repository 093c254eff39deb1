export interface IterationRecord {
  /** 0 is the starting design. */
  iteration: number
  objective: number
  /** The value of each limit's response, in the order of the limits. */
  constraints: number[]
  /** The largest move of a design variable that led here. */
  change: number
  /** 0 for a crisp design, 1 when every element is half dense. */
  grayness: number
  solverIterations: number
}

export interface Bounds {
  min?: number
  max?: number
}

/** How a design fared: its objective, as less is better, and its worst violation of a limit. */
export interface Merit {
  cost: number
  violation: number
}

/** The loop's own state. */
export interface LoopState {
  history: IterationRecord[]
  stage: number
  /** The iteration at which the stage began, or at which the problem last changed. */
  stageStart: number
  change: number
  /** The fraction of the variables that the last step moved by more than the textbook's tolerance. */
  movingFraction: number
  /** The bounds that the optimizer works to. They differ from the study's where the exported shape needs it. */
  targets: Bounds[]
  /** The factor on the stage's move limit. */
  moveLimitScale: number
  /** Of the last design, unless the problem has changed since. */
  merit?: Merit
  /** How often the targets have changed. */
  round: number
  /** For each part, the elements that were made solid to join a loose piece. */
  bridges: number[][]
}

/** What a formulation is told when it decides on a step. */
export interface Progress {
  state: LoopState
  /** Of the present design. */
  merit: Merit
  /** The objective of each design of this stage, as less is better. */
  costs: number[]
  /** The stage's age, in its planned lengths. */
  stageAge: number
  isLastStage: boolean
  /** Whether the last objectives lie within a relative band. */
  isSettled(band: number): boolean
}
