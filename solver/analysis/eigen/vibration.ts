import { lowestModes, type ElasticSystem } from '../../algebra/eigen/modes'
import type { Preload, Product } from './prestress'
import { Spectrum } from './spectrum'
import type { Inertia, SupportedSystem } from '../supported-system'

export const toHertz = (eigenvalue: number): number => Math.sqrt(eigenvalue) / (2 * Math.PI)
export const toEigenvalue = (hertz: number): number => (2 * Math.PI * hertz) ** 2

/** Free vibration: (K + G) φ = ω² M φ, where G is the stress stiffness of any preload. */
export class Vibration extends Spectrum {
  private inertia: Inertia
  private alwaysRaised = true

  constructor(
    readonly system: SupportedSystem,
    readonly preload: Preload | undefined,
    name: string,
  ) {
    super(system, `${name}/modes`, (request) => lowestModes({ ...this.elastic(), ...request }))
    this.inertia = system.vibrating
    system.structure.part.requireDensity('vibration')
  }

  elastic(): ElasticSystem {
    return { ...this.system.elastic(this.inertia), applyPrestress: this.preload?.operator() }
  }

  /** Each response says whether it only wants frequencies higher. If all do, grey material is made heavy. */
  serve(raised: boolean): void {
    this.alwaysRaised &&= raised
    this.inertia = this.alwaysRaised ? this.system.inertia('raising') : this.system.vibrating
  }

  /** gradient += ∂/∂ρ of some products with the stiffness, preload included, and some with the mass. */
  addGradient(gradient: Float64Array, stiffness: Product[], mass: Product[], key: string): void {
    for (const { weight, a, b } of stiffness) this.system.structure.addStiffnessGradient(gradient, weight, a, b)
    for (const { weight, a, b } of mass) this.inertia.mass.addGradient(gradient, weight, a, b)
    this.preload?.addGradient(gradient, stiffness, key)
  }
}
