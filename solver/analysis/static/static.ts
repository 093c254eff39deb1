import { addSparse } from '../../algebra/sparse-vectors'
import type { SparseVector } from '../../algebra/types'
import { dotProduct, maxMagnitude } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { requireRestrained } from '../../fem/boundary/free-motion'
import { buildLoadCase, nodalForces, type LoadCase } from '../../fem/boundary/loads'
import type { WarmStarts } from '../../fem/state'
import type { Structure } from '../../fem/structure'
import type { StaticSpec } from '../../study/schema/analyses'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import type { Loading } from '../loading'
import type { RigidModes } from '../rigid-modes'
import { loadingOf, supportedSystem, type SupportedSystem } from '../supported-system'
import { reliefModes } from './inertia-relief'
import { staticReport, type StaticResult } from './static-report'
import type { StaticSolution, StaticState } from './static-solution'

/**
 * Linear statics: K u = f. Under inertia relief, K u = f − M Z a with (ZᵀMZ) a = Zᵀf for the rigid motions Z,
 * and u is mass-orthogonal to those that the supports leave free.
 */
export class StaticAnalysis implements Analysis<StaticResult>, StaticSolution {
  readonly name: string
  readonly structure: Structure
  readonly system: SupportedSystem
  readonly loadCase: LoadCase
  readonly loading: Loading

  readonly probes: Map<string, SparseVector>
  readonly state: () => StaticState

  readonly stress: () => Float64Array
  private readonly warmStarts: WarmStarts
  private readonly relief?: () => RigidModes

  constructor(spec: Omit<StaticSpec, 'type'>, context: AnalysisContext) {
    const { model, path } = context
    this.name = spec.name
    this.system = supportedSystem(spec, context)
    this.structure = this.system.structure
    this.warmStarts = model.warmStarts(`statics of ${spec.name}`, this.structure)
    if (spec.inertiaRelief) this.relief = reliefModes(this.system, spec, path)
    else requireRestrained(this.structure, this.system.freedom, this.system.path)
    this.loadCase = buildLoadCase(this.system.connections, spec.loads, [...path, 'loads'])
    this.loading = loadingOf(this.system, [this.loadCase], () => [this.state().displacement])
    this.requireLoad(context)
    this.probes = model.probes(this.structure)
    this.state = perRevision(model, () => {
      const loads = this.loads()
      return { ...loads, ...this.solve(loads.forces) }
    })
    this.stress = perRevision(model, () => this.structure.material.stress(this.state().displacement))
  }

  private requireLoad({ path }: AnalysisContext): void {
    const { fixed, prescribed } = this.system.boundary
    const loads = [this.loadCase.surface, this.loadCase.acceleration ?? new Float64Array()]
    if (prescribed || loads.some((values) => values.some((value, i) => value !== 0 && (this.relief || !fixed[i]))))
      return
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
    const { prescribed, points } = system.boundary
    const start = this.warmStarts.of('displacement')
    if (!prescribed && !this.relief) return system.solve(forces, start)
    let [load, prescribedWork] = [forces, 0]
    if (prescribed) {
      load = system.internalForces(prescribed).map((value, i) => forces[i] - value)
      prescribedWork = dotProduct(forces, prescribed) + dotProduct(load, prescribed)
      for (const { point, stiffness, target } of points) {
        point.motion(prescribed).forEach((moved, i) => {
          addSparse(load, stiffness[i] * (target[i] - moved), point.rows[i])
          prescribedWork -= stiffness[i] * (target[i] - moved) ** 2
        })
      }
    }
    const added = system.solve(load, start)
    const displacement = added.displacement.map((value, i) => value + (prescribed?.[i] ?? 0))
    system.steady.rigid().removeMotion(displacement)
    return { displacement, work: added.work + prescribedWork }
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
    this.structure.material.addStiffnessGradient(gradient, -factor, displacement, displacement)
    this.addLoadGradient(gradient, 2 * factor, displacement)
  }

  /** Adds how J(u) changes with density through u, given ∂J/∂u: λᵀ(f′ − K′u) with K λ = ∂J/∂u. */
  addAdjointGradient(gradient: Float64Array, sensitivity: Float64Array, key: string): void {
    const { displacement } = this.state()
    const { freeMotions, steady } = this.system
    const load = freeMotions.length > 0 ? sensitivity.slice() : sensitivity
    // The frame in which u is measured moves with the mass.
    if (load !== sensitivity) steady.mass.addGradient(gradient, -1, steady.rigid().balance(load), displacement)
    const adjoint = this.system.solve(load, this.warmStarts.of(`adjoint/${key}`)).displacement
    this.structure.material.addStiffnessGradient(gradient, -1, adjoint, displacement)
    this.addLoadGradient(gradient, 1, adjoint)
  }

  report(): AnalysisReport<StaticResult> {
    return staticReport(this)
  }
}
