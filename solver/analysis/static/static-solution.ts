import type { SparseVector } from '../../algebra/types'
import type { Structure } from '../../fem/structure'
import type { Loading } from '../loading'
import type { SupportedSystem } from '../supported-system'

export interface StaticState {
  /** Under inertia relief, with the inertia forces. */
  forces: Float64Array
  displacement: Float64Array
  /** 2 fᵀu − uᵀKu */
  work: number
  /** The force on a unit of mass at each node: gravity and rotation, less any rigid acceleration. */
  bodyLoad?: Float64Array
  /** Under inertia relief, at each node. */
  acceleration?: Float64Array
}

/** What a report reads of a linear static analysis. */
export interface StaticSolution {
  readonly name: string
  readonly structure: Structure
  readonly system: SupportedSystem
  /** Weights on nodes. */
  readonly probes: Map<string, SparseVector>
  readonly loading: Loading
  state(): StaticState
  /** The stress that solid material would have at the stress points. */
  stress(): Float64Array
  compliance(): number
}
