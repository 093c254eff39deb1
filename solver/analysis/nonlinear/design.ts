import { dotProduct } from '../../core/arrays'
import { UNPENALIZED } from '../../fem/materials/interpolation'
import type { StaticSpec } from '../../study/schema/analyses'
import { perRevision, type AnalysisContext } from '../analysis'
import { StaticAnalysis } from '../static/static'
import { imperfectionOf, LargeDeformationAnalysis } from './analysis'
import { checkForLargeDeformation } from './checks'
import type { Equilibrium } from './equilibrium'
import { followLoadPath } from './load-path'

/** Liang et al. (2023): the void's stiffness follows the largest strain, so as to hold it near this. */
const VOID_STRAIN = 0.6
const SOFTEST_VOID = 1e-6
const FIRST_VOID = 1e-2
const FASTEST_SOFTENING = 0.8
const FASTEST_STIFFENING = 3
const NEWTON_ITERATIONS = 20
const WARM_TRIES = 3

interface State {
  displacement: Float64Array
  equilibrium: Equilibrium
  /** α, in a stiffness of E (α + (1 − α) f(ρ)). */
  voidStiffness: number
}

/** Large deformation with adjoint gradients, and with void that is as soft as it can be without turning inside out. */
export class LargeDeformationDesign extends LargeDeformationAnalysis {
  readonly state: () => State
  readonly stress: () => Float64Array
  /** α, and the last design's largest strain and equilibrium. */
  private readonly last: () => { voidStiffness: number; largestStrain: number; displacement: Float64Array }

  constructor(spec: StaticSpec, linear: StaticAnalysis) {
    super(spec, linear)
    const { model } = linear.system
    this.last = model.state.declarePerRealization(`large deformation of ${spec.name}`, () => ({
      voidStiffness: FIRST_VOID,
      largestStrain: VOID_STRAIN,
      displacement: this.structure.nodalVector(),
    }))
    this.state = perRevision(model, () => {
      if (this.structure.design.interpolation !== UNPENALIZED) return this.solveWithVoid()
      const { equilibrium, path } = this.followed()
      return { equilibrium, displacement: path[path.length - 1].displacement, voidStiffness: 0 }
    })
    this.stress = perRevision(model, () => {
      const { equilibrium, displacement } = this.state()
      return equilibrium.elements.trueStress(displacement)
    })
  }

  adapt(): void {
    const last = this.last()
    const factor = Math.min(FASTEST_STIFFENING, Math.max(last.largestStrain / VOID_STRAIN, FASTEST_SOFTENING))
    last.voidStiffness = Math.min(1, Math.max(SOFTEST_VOID, last.voidStiffness * factor))
  }

  /** From the last design's equilibrium, with stiffer void at each failure, and in the end up the load path. */
  private solveWithVoid(): State {
    const { model } = this.linear.system
    const { material, discretization, part } = this.structure
    const [{ stiffness }, { volumeFraction }, last] = [material, discretization, this.last()]
    for (let tries = 1; ; tries++, last.voidStiffness = Math.min(1, 4 * last.voidStiffness)) {
      const { voidStiffness, displacement: kept } = last
      const equilibrium = this.equilibriumWith(
        stiffness.map(
          (value, e) => (1 - voidStiffness) * value + voidStiffness * volumeFraction[e] * part.material.youngsModulus,
        ),
      )

      const warm = { load: 1, displacement: kept.slice() }
      const started = kept.some((value) => value !== 0)
      if (!started || !equilibrium.iterateNewton(warm.displacement, 1, NEWTON_ITERATIONS, model.tolerance))
        warm.load = 0
      const afresh = warm.load === 0 && (!started || tries >= WARM_TRIES || voidStiffness === 1)
      const { load, displacement } = afresh ? followLoadPath(equilibrium, 2, true).reverse()[0] : warm
      model.solverIterations += equilibrium.iterations
      if (load === 1) {
        kept.set(displacement)
        last.largestStrain = equilibrium.largestStrain
        return { displacement, equilibrium, voidStiffness }
      }
      if (voidStiffness === 1) throw this.failure(load)
    }
  }

  /** gradient += factor · (∂weight/∂ρ) · products, and the part of a load that depends on mass. */
  private addDesignGradient(
    gradient: Float64Array,
    factor: number,
    products: Float64Array,
    onLoad: Float64Array,
  ): void {
    const { structure } = this
    const modulus = structure.part.material.youngsModulus * (1 - this.state().voidStiffness)
    structure.material.addWeightGradient(gradient, -factor * modulus, products)
    const { acceleration } = this.linear.loadCase
    if (acceleration) this.linear.system.steady.mass.addGradient(gradient, factor, onLoad, acceleration)
  }

  /** Adds how J(u) changes with density through u: λᵀ(f′ − f_int′), with the converged tangent's K λ = ∂J/∂u. */
  addAdjointGradient(gradient: Float64Array, sensitivity: Float64Array): void {
    const { equilibrium, displacement } = this.state()
    const adjoint = equilibrium.solve(sensitivity)
    const products = this.structure.material.designVector()
    equilibrium.elements.addForceProducts(adjoint, displacement, products)
    this.addDesignGradient(gradient, 1, products, adjoint)
  }

  /** Turns ∂f/∂σ into ∂f/∂u. */
  stressTransposed(sensitivities: Float64Array): Float64Array {
    const { equilibrium, displacement } = this.state()
    return equilibrium.elements.trueStressTransposed(displacement, sensitivities)
  }

  /** The end compliance, fᵀu. */
  compliance(): number {
    const { equilibrium, displacement } = this.state()
    return dotProduct(equilibrium.forces, displacement)
  }

  addComplianceGradient(gradient: Float64Array, factor: number): void {
    const { equilibrium, displacement } = this.state()
    this.addAdjointGradient(
      gradient,
      equilibrium.forces.map((force) => factor * force),
    )
    this.addDesignGradient(gradient, factor, this.structure.material.designVector(), displacement)
  }

  /** ∫ uᵀ df. In an elastic material it is minus the potential, so it needs no load path and no adjoint. */
  complementaryWork(): number {
    const { equilibrium, displacement } = this.state()
    return this.compliance() - equilibrium.strainEnergy(displacement, 1)
  }

  addComplementaryWorkGradient(gradient: Float64Array): void {
    const { equilibrium, displacement } = this.state()
    equilibrium.strainEnergy(displacement, 1)
    const energies = equilibrium.elements.surfaceEnergies?.(displacement) ?? equilibrium.energies
    this.addDesignGradient(gradient, 1, energies, displacement)
  }
}

/** With an imperfection or a prescribed displacement, the analysis is a check alone, and gives no response. */
export async function createLargeDeformation(
  spec: StaticSpec,
  context: AnalysisContext,
): Promise<LargeDeformationAnalysis> {
  const linear = new StaticAnalysis(spec, context)
  checkForLargeDeformation(spec, linear.system, context)
  const imperfection = spec.imperfection && (await imperfectionOf(spec.imperfection, linear.structure, context))
  if (imperfection || linear.system.boundary.prescribed) return new LargeDeformationAnalysis(spec, linear, imperfection)
  return new LargeDeformationDesign(spec, linear)
}
