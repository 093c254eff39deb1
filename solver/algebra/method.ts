import type { Address } from '../runtime/heap'
import type { Disposable } from '../runtime/resources'
import type { VectorSpace } from '../runtime/vector-space'
import type { SystemMatrix } from './types'

/** The element part of a system and its preconditioner, on vectors in a layout of the method's own. */
export interface Method extends Disposable {
  readonly direct: boolean
  readonly space: VectorSpace
  /** Where an unknown of the mesh is in a vector. */
  position(unknown: number): number
  /** Sets a vector's free unknowns, and zeroes its fixed ones. Its padding must be zero already. */
  read(values: Float64Array, vector: Address): void
  write(vector: Address, values: Float64Array): void
  update(matrix: SystemMatrix): void
  /** out = Σₑ (stiffnessₑ k₀ + massₑ m₀) x on the free unknowns. Returns x · out. */
  multiply(x: Address, out: Address): number
  /** `norm` is the residual's, and is not zero. */
  precondition(residual: Address, norm: number, out: Address): void
  /**
   * direction = z + (residual · z / previous) · direction, where z is the preconditioned residual. Returns residual · z.
   * `spare` may be overwritten.
   */
  turn(residual: Address, norm: number, direction: Address, previous: number, spare: Address): number
  /** As `LinearSolver.preconditionMany`, without regard to a null space. */
  preconditionMany?(residuals: Float64Array[], outs: Float64Array[]): void
}
