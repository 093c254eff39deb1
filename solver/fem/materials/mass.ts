import { addLowRankProduct } from '../../algebra/sparse-vectors'
import type { Connections } from '../boundary/connections'
import { ramp, type Curve, type Interpolation } from './interpolation'
import type { Structure } from '../structure'

/** Material is faint when it has less than this share of the stiffness: below a density of 0.1 under SIMP. */
const FAINT_STIFFNESS = 1e-3

function faintDensity(stiffness: Curve): number {
  let [low, high] = [0, 1]
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2
    if (stiffness.value(middle) < FAINT_STIFFNESS) low = middle
    else high = middle
  }
  return high
}

/**
 * One curve of an interpolation, falling away as ρ⁵ in faint material and smooth where it joins (Du and Olhoff 2007).
 * Void then has no low modes of its own. Fading any sooner would offer the optimizer stiffness without mass.
 */
export function fading(interpolation: Interpolation, property: keyof Interpolation): Curve {
  const [curve, faint] = [interpolation[property], faintDensity(interpolation.stiffness)]
  const fade = (x: number): number => (x >= 1 ? 1 : x ** 5 * (6 - 5 * x))
  const fadeSlope = (x: number): number => (x >= 1 ? 0 : (30 * x ** 4 * (1 - x)) / faint)
  return {
    value: (density) => curve.value(density) * fade(density / faint),
    slope: (density) =>
      curve.slope(density) * fade(density / faint) + curve.value(density) * fadeSlope(density / faint),
  }
}

/**
 * - `steady`, for weight and inertia loads, has the true total.
 * - `vibrating` has no mass in void.
 * - `raising` also makes grey heavy. A frequency that is to be raised would else keep grey webs, which are light for the
 *   stiffness they give, and which the exported shape loses.
 */
export type MassKind = 'steady' | 'vibrating' | 'raising'

const HEAVY_GRAY = ramp(-0.7)

/** The consistent mass of a structure's present design, with the masses on its connections. */
export class MassMatrix {
  private readonly structure: Structure
  private faded?: { revision: number; weights: Float64Array }

  constructor(
    private readonly connections: Connections,
    private readonly kind: MassKind,
  ) {
    this.structure = connections.structure
  }

  private get curve(): Curve {
    const { interpolation } = this.structure
    if (this.kind === 'steady') return interpolation.mass
    return fading(this.kind === 'raising' ? { ...interpolation, mass: HEAVY_GRAY } : interpolation, 'mass')
  }

  /** The mass density of each element. */
  get weights(): Float64Array {
    const { mass, revision, part } = this.structure
    if (this.kind === 'steady') return mass
    if (this.faded?.revision !== revision) {
      const [curve, solid] = [this.curve, part.material.density ?? 0]
      const weights = this.structure.weigh(this.faded?.weights ?? this.structure.lasting(mass.length), solid, curve)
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
    structure.withScratch((products) => {
      structure.kernels.massProducts(a, b, products)
      structure.addChained(gradient, factor * (structure.part.material.density ?? 0), this.curve, products)
    })
  }
}
