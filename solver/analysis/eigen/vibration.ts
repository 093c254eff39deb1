import { lowestModes, type ElasticSystem } from '../../algebra/eigen/modes'
import type { Product } from '../../fem/materials/material-field'
import type { Inertia, SupportedSystem } from '../supported-system'
import type { Preload } from './prestress'
import { Spectrum } from './spectrum'

export const toHertz = (eigenvalue: number): number => Math.sqrt(eigenvalue) / (2 * Math.PI)
export const toEigenvalue = (hertz: number): number => (2 * Math.PI * hertz) ** 2

/** Free vibration: (K + G) φ = ω² M φ, where G is the stress stiffness of any preload. */
export class Vibration extends Spectrum {
  private inertia: Inertia
  private onlyLowerBounds = true

  constructor(
    readonly system: SupportedSystem,
    readonly preload: Preload | undefined,
    name: string,
  ) {
    super(system, `modes of ${name}`, (request) => lowestModes({ ...this.elastic(), ...request }))
    this.inertia = system.vibrating
    system.structure.part.requireDensity('vibration')
  }

  elastic(): ElasticSystem {
    return { ...this.system.elastic(this.inertia), applyPrestress: this.preload?.operator() }
  }

  /** Each response says how it bounds the frequencies. Intermediate mass is penalized if all bound them from below. */
  addBound(side: 'lower' | 'any'): void {
    this.onlyLowerBounds &&= side === 'lower'
    this.inertia = this.onlyLowerBounds ? this.system.inertia('penalized') : this.system.vibrating
  }

  /** gradient += ∂/∂ρ of some products with the stiffness, preload included, and some with the mass. */
  addGradient(gradient: Float64Array, stiffness: Product[], mass: Product[], key: string): void {
    for (const { weight, a, b } of stiffness)
      this.system.structure.material.addStiffnessGradient(gradient, weight, a, b)
    for (const { weight, a, b } of mass) this.inertia.mass.addGradient(gradient, weight, a, b)
    this.preload?.addGradient(gradient, stiffness, key)
  }
}
