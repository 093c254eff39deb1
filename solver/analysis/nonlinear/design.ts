import { dotProduct } from '../../core/arrays'
import { UNPENALIZED } from '../../fem/materials/interpolation'
import type { StaticSpec } from '../../study/schema/analyses'
import { perRevision, type AnalysisContext } from '../analysis'
import { StaticAnalysis } from '../static/static'
import { imperfectionOf, LargeDeformationAnalysis } from './analysis'
import { checkForLargeDeformation } from './checks'
import type { Equilibrium } from './equilibrium'
import { followLoad } from './load-path'

/** Liang et al. (2023): the void's stiffness follows the largest strain, so as to hold it near this. */
const VOID_STRAIN = 0.6
const SOFTEST_VOID = 1e-6
const FIRST_VOID = 1e-2
const FASTEST_SOFTENING = 0.8
const NEWTON_ITERATIONS = 20
const WARM_TRIES = 3

interface State {
  displacement: Float64Array
  equilibrium: Equilibrium
  /** α, in a stiffness of E (α + (1 − α) f(ρ)). */
  voidShare: number
}

/** Large deformation with adjoint gradients, and with void that is as soft as it can be without turning inside out. */
export class LargeDeformationDesign extends LargeDeformationAnalysis {
  readonly state: () => State
  readonly stress: () => Float64Array

  constructor(spec: StaticSpec, linear: StaticAnalysis) {
    super(spec, linear)
    const { model } = linear.system
    this.state = perRevision(model, () => {
      if (this.structure.interpolation !== UNPENALIZED) return this.solveWithVoid()
      const { equilibrium, path } = this.followed()
      return { equilibrium, displacement: path[path.length - 1].displacement, voidShare: 0 }
    })
    this.stress = perRevision(model, () => {
      const { equilibrium, displacement } = this.state()
      return equilibrium.elements.trueStress(displacement)
    })
  }

  /** α, and the largest strain of the last design. */
  private get voids(): Float64Array {
    const voids = this.linear.system.model.carry(`${this.name}/void`, 2)
    if (voids[0] === 0) voids.set([FIRST_VOID, VOID_STRAIN])
    return voids
  }

  adapt(): void {
    const { voids } = this
    voids[0] = Math.min(
      1,
      Math.max(SOFTEST_VOID, voids[0] * Math.min(3, Math.max(voids[1] / VOID_STRAIN, FASTEST_SOFTENING))),
    )
  }

  /** From the last design's equilibrium, with stiffer void at each failure, and in the end up the load path. */
  private solveWithVoid(): State {
    const { model } = this.linear.system
    const { stiffness, share, part } = this.structure
    const { voids } = this
    for (let tries = 1; ; tries++, voids[0] = Math.min(1, 4 * voids[0])) {
      const [voidShare] = voids
      const equilibrium = this.equilibriumWith(
        stiffness.map((value, e) => (1 - voidShare) * value + voidShare * share[e] * part.material.youngsModulus),
      )
      const kept = model.carry(`${this.name}/displacement`, equilibrium.forces.length)
      const warm = { load: 1, displacement: kept.slice() }
      const started = kept.some((value) => value !== 0)
      if (!started || !equilibrium.settle(warm.displacement, 1, NEWTON_ITERATIONS, model.tolerance)) warm.load = 0
      const afresh = warm.load === 0 && (!started || tries >= WARM_TRIES || voidShare === 1)
      const { load, displacement } = afresh ? followLoad(equilibrium, 2, true).reverse()[0] : warm
      model.solverIterations += equilibrium.iterations
      if (load === 1) {
        kept.set(displacement)
        voids[1] = equilibrium.largestStrain
        return { displacement, equilibrium, voidShare }
      }
      if (voidShare === 1) throw this.failure(load)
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
    const modulus = structure.part.material.youngsModulus * (1 - this.state().voidShare)
    structure.addChained(gradient, -factor * modulus, structure.interpolation.stiffness, products)
    const { acceleration } = this.linear.loadCase
    if (acceleration) this.linear.system.steady.mass.addGradient(gradient, factor, onLoad, acceleration)
  }

  /** Adds how J(u) changes with density through u: λᵀ(f′ − f_int′), with the converged tangent's K λ = ∂J/∂u. */
  addAdjointGradient(gradient: Float64Array, slope: Float64Array): void {
    const { equilibrium, displacement } = this.state()
    const adjoint = equilibrium.solve(slope)
    const products = this.structure.elementVector()
    equilibrium.elements.addForceProducts(adjoint, displacement, products)
    this.addDesignGradient(gradient, 1, products, adjoint)
  }

  /** Turns ∂f/∂σ into ∂f/∂u. */
  stressTransposed(slopes: Float64Array): Float64Array {
    const { equilibrium, displacement } = this.state()
    return equilibrium.elements.trueStressTransposed(displacement, slopes)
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
    this.addDesignGradient(gradient, factor, this.structure.elementVector(), displacement)
  }

  /** ∫ uᵀ df. In an elastic material it is minus the potential, so it needs no load path and no adjoint. */
  complementaryWork(): number {
    const { equilibrium, displacement } = this.state()
    return this.compliance() - equilibrium.strainEnergy(displacement, 1)
  }

  addComplementaryWorkGradient(gradient: Float64Array): void {
    const { equilibrium, displacement } = this.state()
    equilibrium.strainEnergy(displacement, 1)
    this.addDesignGradient(gradient, 1, equilibrium.energies, displacement)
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
  if (imperfection || linear.system.restraint.lift) return new LargeDeformationAnalysis(spec, linear, imperfection)
  return new LargeDeformationDesign(spec, linear)
}
