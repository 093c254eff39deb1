import { addSparse } from '../../algebra/sparse-vectors'
import type { SparseVector } from '../../algebra/types'
import { dotProduct, maxMagnitude } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { requireHeld } from '../../fem/boundary/free-motion'
import { buildLoadCase, nodalForces, type LoadCase } from '../../fem/boundary/loads'
import type { Structure } from '../../fem/structure'
import type { StaticSpec } from '../../study/schema/analyses'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import { reliefModes } from './inertia-relief'
import type { RigidModes } from '../rigid-modes'
import { staticReport, type StaticResult } from './static-report'
import { solidStress } from '../stress/stress'
import { supportedSystem, type SupportedSystem } from '../supported-system'

export interface StaticState {
  /** Under inertia relief, with the inertia forces. */
  forces: Float64Array
  displacement: Float64Array
  /** 2 fᵀu − uᵀKu */
  work: number
  /** The force on a unit of mass at each node: gravity and rotation, less any rigid acceleration. */
  bodyLoad?: Float64Array
  /** Under inertia relief, at each node. */
  acceleration?: Float64Array
}

/**
 * Linear statics: K u = f. Under inertia relief, K u = f − M Z a with (ZᵀMZ) a = Zᵀf for the rigid motions Z,
 * and u is mass-orthogonal to those that the supports leave free.
 */
export class StaticAnalysis implements Analysis<StaticResult> {
  readonly name: string
  readonly structure: Structure
  readonly system: SupportedSystem
  readonly loadCase: LoadCase
  /** Weights on nodes. */
  readonly probes: Map<string, SparseVector>
  readonly state: () => StaticState
  /** The stress that solid material would have at each element's centre. */
  readonly stress: () => Float64Array
  private readonly relief?: () => RigidModes

  constructor(spec: Omit<StaticSpec, 'type'>, context: AnalysisContext) {
    const { model, path } = context
    this.name = spec.name
    this.system = supportedSystem(spec, context)
    this.structure = this.system.structure
    if (spec.inertiaRelief) this.relief = reliefModes(this.system, spec, path)
    else requireHeld(this.structure, this.system.freedom, this.system.path)
    this.loadCase = buildLoadCase(this.system.connections, spec.loads, [...path, 'loads'])
    this.requireLoad(context)
    this.probes = model.probes(this.structure)
    this.state = perRevision(model, () => {
      const loads = this.loads()
      return { ...loads, ...this.solve(loads.forces) }
    })
    this.stress = perRevision(model, () => solidStress(this.structure, this.state().displacement))
  }

  private requireLoad({ path }: AnalysisContext): void {
    const { fixed, lift } = this.system.restraint
    const loads = [this.loadCase.surface, this.loadCase.acceleration ?? new Float64Array()]
    if (lift || loads.some((values) => values.some((value, i) => value !== 0 && (this.relief || !fixed[i])))) return
    const reason = loads.some((values) => values.some((value) => value !== 0))
      ? 'act only on supports, so the part carries nothing. Move a load or a support.'
      : 'are missing or zero. Add a force, moment, pressure, bearing load, gravity or rotation.'
    throw new InputError(reason, [...path, 'loads'])
  }

  private loads(): Omit<StaticState, 'displacement' | 'work'> {
    const applied = nodalForces(this.system.steady.mass, this.loadCase)
    const given = this.loadCase.acceleration
    if (!this.relief) return { forces: applied, bodyLoad: given }
    const forces = applied.slice()
    const acceleration = this.relief().balance(forces)
    // All that free fall leaves is round-off.
    if (maxMagnitude(forces) < 1e-9 * maxMagnitude(applied)) forces.fill(0)
    return { forces, acceleration, bodyLoad: acceleration.map((value, i) => (given?.[i] ?? 0) - value) }
  }

  private solve(forces: Float64Array): Pick<StaticState, 'displacement' | 'work'> {
    const { system } = this
    const { lift, points } = system.restraint
    const key = `${this.name}/displacement`
    if (!lift && !this.relief) return system.solve(forces, key)
    let [load, workOfLift] = [forces, 0]
    if (lift) {
      load = system.internalForces(lift).map((value, i) => forces[i] - value)
      workOfLift = dotProduct(forces, lift) + dotProduct(load, lift)
      for (const { point, stiffness, target } of points) {
        point.motion(lift).forEach((lifted, i) => {
          addSparse(load, stiffness[i] * (target[i] - lifted), point.rows[i])
          workOfLift -= stiffness[i] * (target[i] - lifted) ** 2
        })
      }
    }
    const added = system.solve(load, key)
    const displacement = added.displacement.map((value, i) => value + (lift?.[i] ?? 0))
    system.steady.rigid().removeMotion(displacement)
    return { displacement, work: added.work + workOfLift }
  }

  /**
   * 2 fᵀu − uᵀKu equals fᵀu at the solution, and its error is the square of the solver's. Supports that are moved
   * count against it, so that less is always stiffer.
   */
  compliance(): number {
    return this.state().work
  }

  /** Adds factor · λᵀf′ for a load that depends on mass. Under relief, what is rigid in λ meets no change of load. */
  private addLoadGradient(gradient: Float64Array, factor: number, adjoint: Float64Array): void {
    const { bodyLoad } = this.state()
    if (!bodyLoad) return
    const elastic = this.relief ? adjoint.slice() : adjoint
    this.relief?.().removeMotion(elastic)
    this.system.steady.mass.addGradient(gradient, factor, elastic, bodyLoad)
  }

  /** gradient += factor · (2 uᵀf′ − uᵀK′u) */
  addComplianceGradient(gradient: Float64Array, factor: number): void {
    const { displacement } = this.state()
    this.structure.addStiffnessGradient(gradient, -factor, displacement, displacement)
    this.addLoadGradient(gradient, 2 * factor, displacement)
  }

  /** Adds how J(u) changes with density through u, given ∂J/∂u: λᵀ(f′ − K′u) with K λ = ∂J/∂u. */
  addAdjointGradient(gradient: Float64Array, slope: Float64Array, key: string): void {
    const { displacement } = this.state()
    const { freeMotions, steady } = this.system
    const load = freeMotions.length > 0 ? slope.slice() : slope
    // The frame in which u is measured moves with the mass.
    if (load !== slope) steady.mass.addGradient(gradient, -1, steady.rigid().balance(load), displacement)
    const adjoint = this.system.solve(load, `${this.name}/adjoint/${key}`).displacement
    this.structure.addStiffnessGradient(gradient, -1, adjoint, displacement)
    this.addLoadGradient(gradient, 1, adjoint)
  }

  report(): AnalysisReport<StaticResult> {
    return staticReport(this)
  }
}
