import { addLowRankProduct } from '../algebra/sparse-vectors'
import type { Connections } from './connections'
import type { Curve } from './interpolation'
import type { Structure } from './structure'

/** Below this density, material loses its mass and stress stiffness faster than its stiffness. */
const FAINT = 0.1

/**
 * The curve, falling away as ρ⁵ below a faint density and smooth where it joins (Du and Olhoff 2007).
 * Void then has no low modes of its own.
 */
export function fading(curve: Curve): Curve {
  const fade = (x: number): number => (x >= 1 ? 1 : x ** 5 * (6 - 5 * x))
  const fadeSlope = (x: number): number => (x >= 1 ? 0 : (30 * x ** 4 * (1 - x)) / FAINT)
  return {
    value: (density) => curve.value(density) * fade(density / FAINT),
    slope: (density) =>
      curve.slope(density) * fade(density / FAINT) + curve.value(density) * fadeSlope(density / FAINT),
  }
}

/** The consistent mass of a structure's present design, with the masses on its connections. */
export class MassMatrix {
  private readonly structure: Structure
  private faded?: { revision: number; weights: Float64Array }

  /** For vibration, void must fade. For weight and inertia loads, it must not, or the total would be wrong. */
  constructor(
    private readonly connections: Connections,
    private readonly fades: boolean,
  ) {
    this.structure = connections.structure
  }

  private get curve(): Curve {
    const { mass } = this.structure.interpolation
    return this.fades ? fading(mass) : mass
  }

  /** The mass density of each element. */
  get weights(): Float64Array {
    const { mass, density, share, revision, part } = this.structure
    if (!this.fades) return mass
    if (this.faded?.revision !== revision) {
      const [curve, solid] = [this.curve, part.material.density ?? 0]
      const weights = mass.map((own, e) => (density[e] < FAINT ? solid * share[e] * curve.value(density[e]) : own))
      this.faded = { revision, weights }
    }
    return this.faded.weights
  }

  readonly apply = (x: Float64Array, out: Float64Array): void => {
    this.structure.kernels.applyMass(this.weights, x, out)
    addLowRankProduct(this.connections.mass, x, out)
  }

  times(x: Float64Array): Float64Array {
    const out = this.structure.nodalVector()
    this.apply(x, out)
    return out
  }

  /** gradient += factor · ∂(aᵀMb)/∂ρ */
  addGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    const { structure } = this
    const products = structure.elementVector()
    structure.kernels.massProducts(a, b, products)
    structure.addChained(gradient, factor * (structure.part.material.density ?? 0), this.curve, products)
  }
}
