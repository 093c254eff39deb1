import type { Operator } from '../../algebra/eigen/search-space'
import type { ElasticOperators } from '../discretizations/discretization'

/** Two nodal vectors and a weight: the number weight · aᵀ X b, for some matrix X. */
export interface Product {
  weight: number
  a: Float64Array
  b: Float64Array
}

/**
 * - `steady`, for weight and inertia loads, has the true total.
 * - `vibrating` has no mass in void, which would else have low modes of its own.
 * - `penalized` also makes grey heavy, if the interpolation has such a curve.
 */
export type MassKind = 'steady' | 'vibrating' | 'penalized'

export interface ElementMass {
  /** The mass density of each element, times its volume fraction. */
  weights(): Float64Array
  /** gradient += factor · ∂(aᵀMb)/∂ρ */
  addGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void
}

/** What stands in each element for the present design, and how that changes with the design. */
export interface MaterialField {
  readonly operators: ElasticOperators
  /** Young's modulus of each element, times its volume fraction. */
  readonly stiffness: Float64Array
  readonly applyStiffness: Operator
  /** Zeros, to hold a gradient by the design. */
  designVector(): Float64Array
  mass(kind: MassKind): ElementMass
  /** The stress that solid material would have at the stress points. */
  stress(displacement: Float64Array): Float64Array
  /** Turns ∂f/∂stress into ∂f/∂displacement. */
  stressTransposed(sensitivities: Float64Array): Float64Array
  /** What the elements carry of a solid stress, per unit of their whole volume. Void carries none, or it would buckle. */
  carriedStress(stress: Float64Array, out: Float64Array): Float64Array
  /** gradient += factor · ∂(aᵀKb)/∂ρ */
  addStiffnessGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void
  /** gradientₑ += factor · ∂stiffnessₑ/∂ρ · productsₑ, relative to the solid's Young's modulus. */
  addWeightGradient(gradient: Float64Array, factor: number, products: Float64Array): void
  /** gradient += ∂(Σ weight · aᵀGb)/∂ρ at a fixed solid stress. Gives the adjoint load for the change in that stress. */
  addStressStiffnessGradient(gradient: Float64Array, products: Product[], stress: Float64Array): Float64Array
}
