import { addScaled, dotProduct } from '../core/arrays'
import { InputError } from '../core/errors'
import { elementCenter } from '../core/grid'
import type { SparseVector } from '../algebra/types'
import { requireHeld } from '../model/free-motion'
import { buildLoadCase, nodalForces, type LoadCase } from '../model/loads'
import { interpolate } from '../model/locate'
import type { Structure } from '../model/structure'
import type { StaticSpec } from '../study/analyses'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from './analysis'
import { findReactions, type Reaction } from './reactions'
import { peakIndex, solidStress, vonMisesField } from './stress'
import { supportedSystem, type SupportedSystem } from './supported-system'

export interface StaticResult {
  /** Force times displacement. */
  compliance: number
  maxDisplacement: number
  maxVonMises: number
  maxVonMisesAt: number[]
  /** Yield strength over `maxVonMises`, where the material has one. */
  safetyFactor?: number
  reactions: Reaction[]
  probes: Record<string, { displacement: number[] }>
}

export interface StaticState {
  forces: Float64Array
  displacement: Float64Array
}

export function largestDisplacement(displacement: ArrayLike<number>, dimension: number): number {
  let largest = 0
  for (let first = 0; first < displacement.length; first += dimension) {
    let squared = 0
    for (let axis = 0; axis < dimension; axis++) squared += displacement[first + axis] ** 2
    largest = Math.max(largest, squared)
  }
  return Math.sqrt(largest)
}

/** Linear statics: K u = f. */
export class StaticAnalysis implements Analysis<StaticResult> {
  readonly name: string
  readonly structure: Structure
  readonly state: () => StaticState
  /** The stress that solid material would have at each element's centre. */
  readonly stress: () => Float64Array
  private readonly system: SupportedSystem
  private readonly loadCase: LoadCase
  private readonly probes: Map<string, SparseVector>

  constructor(spec: StaticSpec, context: AnalysisContext) {
    const { model, path } = context
    this.name = spec.name
    this.system = supportedSystem(spec, context)
    this.structure = this.system.structure
    requireHeld(this.structure, this.system.restraint, this.system.path)
    this.loadCase = buildLoadCase(this.structure, spec.loads, [...path, 'loads'])
    this.requireLoad(context)
    this.probes = model.probes(this.structure)
    this.state = perRevision(model, () => {
      const forces = nodalForces(this.structure, this.loadCase)
      return { forces, displacement: this.system.solve(forces, `${spec.name}/displacement`) }
    })
    this.stress = perRevision(model, () => solidStress(this.structure, this.state().displacement))
  }

  private requireLoad({ path }: AnalysisContext): void {
    const { fixed } = this.system.restraint
    const loads = [this.loadCase.surface, this.loadCase.acceleration ?? new Float64Array()]
    if (loads.some((values) => values.some((value, i) => value !== 0 && !fixed[i]))) return
    const reason = loads.some((values) => values.some((value) => value !== 0))
      ? 'act only on supports, so the part carries nothing. Move a load or a support.'
      : 'are missing or zero. Add a force, moment, pressure, bearing load, gravity or rotation.'
    throw new InputError(reason, [...path, 'loads'])
  }

  /** 2 fᵀu − uᵀKu equals fᵀu at the solution, and its error is the square of the solver's. */
  compliance(): number {
    const { forces, displacement } = this.state()
    const internal = this.structure.nodalVector()
    this.system.solver().apply(displacement, internal)
    return 2 * dotProduct(forces, displacement) - dotProduct(displacement, internal)
  }

  /** gradient += factor · (2 uᵀf′ − uᵀK′u) */
  addComplianceGradient(gradient: Float64Array, factor: number): void {
    const { displacement } = this.state()
    this.structure.addStiffnessGradient(gradient, -factor, displacement, displacement)
    const { acceleration } = this.loadCase
    if (acceleration) this.structure.addMassGradient(gradient, 2 * factor, displacement, acceleration)
  }

  /** Adds how J(u) changes with density through u, given ∂J/∂u: λᵀ(f′ − K′u) with K λ = ∂J/∂u. */
  addAdjointGradient(gradient: Float64Array, slope: Float64Array, key: string): void {
    const { displacement } = this.state()
    const adjoint = this.system.solve(slope, `${this.name}/adjoint/${key}`)
    this.structure.addStiffnessGradient(gradient, -1, adjoint, displacement)
    const { acceleration } = this.loadCase
    if (acceleration) this.structure.addMassGradient(gradient, 1, adjoint, acceleration)
  }

  private reactions(): Reaction[] {
    const { forces, displacement } = this.state()
    const imbalance = this.structure.nodalVector()
    this.structure.kernels.applyStiffness(this.structure.stiffness, displacement, imbalance)
    addScaled(imbalance, -1, forces)
    return findReactions(this.structure, this.system.restraint, imbalance)
  }

  report(): AnalysisReport<StaticResult> {
    const { mesh, part } = this.structure
    const { displacement } = this.state()
    const field = vonMisesField(this.structure, this.stress())
    const peak = peakIndex(field)
    const { yieldStrength } = part.material
    const result: StaticResult = {
      compliance: this.compliance(),
      maxDisplacement: largestDisplacement(displacement, part.dimension),
      maxVonMises: field[peak],
      maxVonMisesAt: elementCenter(mesh, peak).slice(0, part.dimension),
      ...(yieldStrength !== undefined && { safetyFactor: yieldStrength / field[peak] }),
      reactions: this.reactions(),
      probes: Object.fromEntries(
        [...this.probes].map(([name, weights]) => [name, { displacement: interpolate(mesh, weights, displacement) }]),
      ),
    }
    const fields = [{ name: 'von Mises stress', quantity: 'stress' as const, values: Float32Array.from(field) }]
    return {
      result,
      view: {
        frames: [{ label: this.name, part: part.name, displacement: Float32Array.from(displacement), fields }],
        tables: [],
      },
      highlights: [
        { label: 'Compliance', quantity: 'energy', value: result.compliance },
        { label: 'Largest displacement', quantity: 'length', value: result.maxDisplacement },
        { label: 'Peak von Mises stress', quantity: 'stress', value: result.maxVonMises },
        ...(result.safetyFactor
          ? [{ label: 'Safety factor', quantity: 'number' as const, value: result.safetyFactor }]
          : []),
      ],
    }
  }
}
