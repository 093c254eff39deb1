import { lowestModes, type ElasticSystem } from '../algebra/modes'
import type { Preload, Product } from './prestress'
import { Spectrum } from './spectrum'
import type { SupportedSystem } from './supported-system'

export const toHertz = (eigenvalue: number): number => Math.sqrt(eigenvalue) / (2 * Math.PI)
export const toEigenvalue = (hertz: number): number => (2 * Math.PI * hertz) ** 2

/** Free vibration: (K + G) φ = ω² M φ, where G is the stress stiffness of any preload. */
export class Vibration extends Spectrum {
  readonly elastic: () => ElasticSystem

  constructor(
    readonly system: SupportedSystem,
    readonly preload: Preload | undefined,
    name: string,
  ) {
    const elastic = (): ElasticSystem => ({ ...system.elastic(system.vibrating), applyPrestress: preload?.operator() })
    super(system, `${name}/modes`, (request) => lowestModes({ ...elastic(), ...request }))
    this.elastic = elastic
    system.structure.part.requireDensity('vibration')
  }

  /** gradient += ∂/∂ρ of some products with the stiffness, preload included, and some with the mass. */
  addGradient(gradient: Float64Array, stiffness: Product[], mass: Product[], key: string): void {
    for (const { weight, a, b } of stiffness) this.system.structure.addStiffnessGradient(gradient, weight, a, b)
    for (const { weight, a, b } of mass) this.system.vibrating.mass.addGradient(gradient, weight, a, b)
    this.preload?.addGradient(gradient, stiffness, key)
  }
}
