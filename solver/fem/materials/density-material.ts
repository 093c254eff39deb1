import type { Operator } from '../../algebra/eigen/search-space'
import { addScaled, scaleInPlace } from '../../core/arrays'
import { stressComponentCount } from '../../kernels/element-matrices'
import type { VectorOps } from '../../runtime/vector-ops'
import type { Material } from '../../study/schema/material'
import { unknownsOf, type Discretization, type ElasticOperators } from '../discretizations/discretization'
import type { DesignState } from './design-state'
import { fading, type Curve } from './interpolation'
import type { ElementMass, MassKind, MaterialField, Product } from './material-field'

/** One isotropic material, whose stiffness and mass follow a density in each element. */
export class DensityMaterial implements MaterialField {
  private elastic?: ElasticOperators
  private readonly moduli: () => Float64Array
  private readonly masses = new Map<MassKind, ElementMass>()
  private readonly width: number

  constructor(
    protected readonly solid: Material,
    private readonly discretization: Discretization,
    private readonly design: DesignState,
    private readonly vectorOps: VectorOps,
  ) {
    this.width = stressComponentCount(discretization.dimension)
    this.moduli = this.interpolated(solid.youngsModulus, () => design.interpolation.stiffness)
  }

  get operators(): ElasticOperators {
    return (this.elastic ??= this.discretization.elasticity(this.solid.poissonsRatio))
  }

  get stiffness(): Float64Array {
    return this.moduli()
  }

  readonly applyStiffness: Operator = (x, out) => this.operators.applyStiffness(this.stiffness, x, out)

  designVector(): Float64Array {
    return new Float64Array(this.discretization.elementCount)
  }

  mass(kind: MassKind): ElementMass {
    const { density = 0 } = this.solid
    const curve = (): Curve => {
      const { interpolation } = this.design
      if (kind === 'steady') return interpolation.mass
      const mass = (kind === 'penalized' && interpolation.penalizedMass) || interpolation.mass
      return fading({ ...interpolation, mass }, 'mass')
    }
    const mass = this.masses.get(kind) ?? {
      weights: this.interpolated(density, curve),
      addGradient: (gradient, factor, a, b) =>
        this.withProducts('massProducts', a, b, (products) =>
          this.chain(gradient, factor * density, curve(), products),
        ),
    }
    this.masses.set(kind, mass)
    return mass
  }

  stress(displacement: Float64Array): Float64Array {
    const stress = new Float64Array(this.width * this.discretization.recovery.pointCount)
    this.operators.stress(displacement, stress)
    scaleInPlace(stress, this.solid.youngsModulus)
    return stress
  }

  stressTransposed(sensitivities: Float64Array): Float64Array {
    const load = new Float64Array(unknownsOf(this.discretization))
    this.operators.design.stressTransposed(sensitivities, load)
    scaleInPlace(load, this.solid.youngsModulus)
    return load
  }

  carriedStress(stress: Float64Array, out: Float64Array): Float64Array {
    const { elementCount, recovery } = this.discretization
    const weights = this.weigh(new Float64Array(elementCount), 1, fading(this.design.interpolation, 'stiffness'))
    for (let point = 0, i = 0; point < recovery.pointCount; point++) {
      const weight = weights[recovery.elementOf(point)]
      for (const end = i + this.width; i < end; i++) out[i] = stress[i] * weight
    }
    return out
  }

  addStiffnessGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    this.withProducts('stiffnessProducts', a, b, (products) =>
      this.addWeightGradient(gradient, factor * this.solid.youngsModulus, products),
    )
  }

  addWeightGradient(gradient: Float64Array, factor: number, products: Float64Array): void {
    this.chain(gradient, factor, this.design.interpolation.stiffness, products)
  }

  addStressStiffnessGradient(gradient: Float64Array, products: Product[], stress: Float64Array): Float64Array {
    const { width, operators } = this
    const { volumeFraction } = this.discretization
    const { density, interpolation } = this.design
    const [byStress, own] = [new Float64Array(stress.length), new Float64Array(stress.length)]
    for (const { weight, a, b } of products) {
      operators.design.stressStiffnessProducts(a, b, own)
      addScaled(byStress, weight, own)
    }
    const curve = fading(interpolation, 'stiffness')
    for (let e = 0; e < density.length; e++) {
      const derivative = volumeFraction[e] * curve.derivative(density[e])
      const modulus = volumeFraction[e] * curve.value(density[e]) * this.solid.youngsModulus
      for (let i = e * width; i < (e + 1) * width; i++) {
        gradient[e] += derivative * byStress[i] * stress[i]
        byStress[i] *= modulus
      }
    }
    const load = new Float64Array(unknownsOf(this.discretization))
    operators.design.stressTransposed(byStress, load)
    return load
  }

  /** Element weights that are allocated at their first use, and brought up to date once for each design. */
  private interpolated(solid: number, curve: () => Curve): () => Float64Array {
    let weights: Float64Array | undefined
    let revision = -1
    return () => {
      weights ??= this.discretization.allocate(this.discretization.elementCount)
      if (revision !== this.design.revision) this.weigh(weights, solid, curve())
      revision = this.design.revision
      return weights
    }
  }

  /** weightsₑ = solid · volumeFractionₑ · curve(ρₑ) */
  private weigh(weights: Float64Array, solid: number, curve: Curve): Float64Array {
    const [{ volumeFraction }, { density }, { formula }] = [this.discretization, this.design, curve]
    if (formula) this.vectorOps.each('weighElements', [weights], [volumeFraction, density], [solid, ...formula])
    else for (let e = 0; e < weights.length; e++) weights[e] = solid * volumeFraction[e] * curve.value(density[e])
    return weights
  }

  /** The chain rule: gradientₑ += factor · volumeFractionₑ · curve′(ρₑ) · productsₑ */
  private chain(gradient: Float64Array, factor: number, curve: Curve, products: Float64Array): void {
    const [{ volumeFraction }, { density }, { formula }] = [this.discretization, this.design, curve]
    if (formula)
      this.vectorOps.each('chainElements', [gradient], [volumeFraction, density, products], [factor, ...formula])
    else
      for (let e = 0; e < gradient.length; e++)
        gradient[e] += factor * volumeFraction[e] * curve.derivative(density[e]) * products[e]
  }

  private withProducts(
    kind: 'stiffnessProducts' | 'massProducts',
    a: Float64Array,
    b: Float64Array,
    work: (products: Float64Array) => void,
  ): void {
    const { heap } = this.vectorOps
    const { elementCount } = this.discretization
    const { design } = this.operators
    heap.borrow((arena) => {
      const products = heap.doubles(arena.reserve(8 * elementCount), elementCount)
      design[kind](a, b, products)
      work(products)
    })
  }
}
