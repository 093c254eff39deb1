import type { Disposable } from '../runtime/resources'

export interface SparseVector {
  indices: Int32Array
  values: Float64Array
}

/** The symmetric term Σᵢⱼ coreᵢⱼ vᵢ vⱼᵀ. The core is row-major and may be indefinite. */
export interface LowRankTerm {
  vectors: SparseVector[]
  core: Float64Array
}

/** Springs from nodes to ground: a symmetric, row-major block for each listed node. */
export interface NodalSprings {
  nodes: Int32Array
  blocks: Float64Array
}

/** A = Σₑ (stiffnessₑ k₀ + massₑ m₀) + springs + low-rank terms, on the unknowns that are not fixed. */
export interface SystemMatrix {
  stiffness: Float64Array
  mass?: Float64Array
  springs?: NodalSprings
  lowRank?: LowRankTerm[]
  /** Adds Σₑ shiftₑ m₀ in the preconditioner alone. Needed when A without its low-rank terms is singular. */
  preconditionerShift?: Float64Array
  /** An orthonormal basis of the null space of A. It is projected out of the load, residual and solution. */
  nullSpace?: Float64Array[]
}

export interface SolveReport {
  iterations: number
  /** The relative residual that was reached. */
  residual: number
  /** 2 loadᵀx − xᵀAx. It is the compliance, with an error that is the square of the solution's. */
  work: number
}

/** Fixed unknowns are read as zero and written as zero by every method. */
export interface LinearSolver extends Disposable {
  /** True when `precondition` is a sparse factorization, so that further solves cost little. */
  readonly direct: boolean
  update(matrix: SystemMatrix): void
  apply(x: Float64Array, out: Float64Array): void
  /** A symmetric positive definite approximation of A⁻¹: one multigrid cycle, or the factor. */
  precondition(residual: Float64Array, out: Float64Array): void
  /** `precondition` for several residuals, into other arrays. Only there where it costs less than one at a time. */
  readonly preconditionMany?: (residuals: Float64Array[], outs: Float64Array[]) => void
  /** Solves A x = load, starting from x. Throws `SolveError` unless the relative residual reaches `tolerance`. */
  solve(load: Float64Array, x: Float64Array, tolerance: number): SolveReport
}
