import type { Disposable } from '../runtime/resources'

/**
 * Element-by-element products on one mesh, for bilinear plane-stress quads or trilinear bricks of the grid's true size.
 * k₀ is the stiffness at Young's modulus 1, and m₀ the consistent mass at density 1. Supports play no part here.
 * Every method overwrites `out`. Stress is [xx, yy, xy] or [xx, yy, zz, xy, yz, zx], element after element.
 */
export interface ElementKernels extends Disposable {
  /** out = Σₑ weightₑ k₀ xₑ */
  applyStiffness(weights: Float64Array, x: Float64Array, out: Float64Array): void
  /** out = Σₑ weightₑ m₀ xₑ */
  applyMass(weights: Float64Array, x: Float64Array, out: Float64Array): void
  /** out = Σₑ g(σₑ) xₑ, where g = ∫ ∇Nᵀ σ ∇N acts on each component alike. Tension stiffens. */
  applyStressStiffness(stress: Float64Array, x: Float64Array, out: Float64Array): void
  /** outₑ = aₑᵀ k₀ bₑ */
  stiffnessProducts(a: Float64Array, b: Float64Array, out: Float64Array): void
  /** outₑ = aₑᵀ m₀ bₑ */
  massProducts(a: Float64Array, b: Float64Array, out: Float64Array): void
  /** outₑ = ∂(aₑᵀ g(σₑ) bₑ)/∂σₑ, laid out as stress. */
  stressStiffnessProducts(a: Float64Array, b: Float64Array, out: Float64Array): void
  /** Stress at the element centres for Young's modulus 1. */
  centerStress(displacement: Float64Array, out: Float64Array): void
  /** The transpose of `centerStress`, which turns ∂f/∂σ into an adjoint load. */
  centerStressTransposed(stress: Float64Array, out: Float64Array): void
}

/** outₑ = Σⱼ w(e, j) valueⱼ over the mesh's elements, not normalized. It is symmetric, so it is its own transpose. */
export interface Convolution extends Disposable {
  /** `out` may be `values`. */
  apply(values: Float64Array, out: Float64Array): void
}
