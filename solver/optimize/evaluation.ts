import type { Linearization, Subproblem } from './optimizers/optimizer'
import type { Row } from './rows'

/** A goal at one design. */
export interface Evaluation {
  objective: number
  limits: number[]
  /** Of the limits. Their functions are the problem's constraints. */
  rows: Row[]
  /** What a step is to lower. */
  cost: number
  /** Each is measured from its present `level`. */
  guides: (Linearization & { level: number })[]
  problem: Subproblem
}
