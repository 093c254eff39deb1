import { addScaled } from '../../core/arrays'
import type { ShapeOperators } from '../discretizations/discretization'
import { DensityMaterial } from './density-material'
import type { ElementMass, MassKind, Product } from './material-field'

/** Solid material whose design is its boundary: a gradient has an entry for each point of the true surface. */
export class ShapeMaterial extends DensityMaterial {
  private get shape(): ShapeOperators {
    return this.operators.shape!
  }

  override designVector(): Float64Array {
    return new Float64Array(this.shape.areas.length)
  }

  override mass(kind: MassKind): ElementMass {
    const { density = 0 } = this.solid
    return {
      weights: super.mass(kind).weights,
      addGradient: (gradient, factor, a, b) => addScaled(gradient, factor * density, this.shape.massProducts(a, b)),
    }
  }

  override addStiffnessGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    addScaled(gradient, factor * this.solid.youngsModulus, this.shape.stiffnessProducts(a, b))
  }

  override addWeightGradient(gradient: Float64Array, factor: number, products: Float64Array): void {
    addScaled(gradient, factor, products)
  }

  override addStressStiffnessGradient(gradient: Float64Array, products: Product[], stress: Float64Array): Float64Array {
    const { shape } = this
    const load = new Float64Array(products[0]?.a.length ?? 0)
    for (const { weight, a, b } of products) {
      addScaled(gradient, weight, shape.stressStiffnessProducts(a, b, stress))
      addScaled(load, weight * this.solid.youngsModulus, shape.stressStiffnessTransposed(a, b))
    }
    return load
  }
}
