import type { EigenRequest } from '../../algebra/eigen/lobpcg'
import { lowestLoadFactors, type Modes } from '../../algebra/eigen/modes'
import type { Operator } from '../../algebra/eigen/search-space'
import { addLowRankProduct, lowRankTerm } from '../../algebra/sparse-vectors'
import type { LowRankTerm } from '../../algebra/types'
import { scaleInPlace } from '../../core/arrays'
import { InputError, SolveError, type StudyPath } from '../../core/errors'
import { add, dot, scale, toVec3 } from '../../core/vector'
import type { Product } from '../../fem/materials/material-field'
import { formatNumber } from '../../study/units'
import { perRevision, type AnalysisContext } from '../analysis'
import { pointReactions } from '../static/reactions'
import { StaticAnalysis } from '../static/static'
import type { SupportedSystem } from '../supported-system'
import { eigenRequests } from './eigen-request'

/** The stress stiffness G of a static load case. That of void fades, or void would buckle first. */
export class StressStiffness {
  /** The stress that each element carries, per unit of its whole volume. */
  readonly stress: () => Float64Array
  private readonly elements: () => Operator
  private readonly links: () => LowRankTerm[]

  constructor(readonly source: StaticAnalysis) {
    const { structure, system } = source
    let carried: Float64Array | undefined
    this.stress = perRevision(system.model, () => {
      const solid = source.stress()
      return structure.material.carriedStress(solid, (carried ??= structure.discretization.allocate(solid.length)))
    })
    this.elements = perRevision(system.model, () => {
      const { youngsModulus } = structure.part.material
      const { displacement } = source.state()
      return structure.material.operators.stressStiffness({ displacement, youngsModulus, stress: this.stress() })
    })
    this.links = perRevision(system.model, () => this.linkStiffness())
  }

  /** A force at the end of an arm resists the arm's turning if it pulls, and helps it if it pushes. */
  private linkStiffness(): LowRankTerm[] {
    const { system, loadCase } = this.source
    const { displacement, bodyLoad } = this.source.state()
    const reactions = pointReactions(system, displacement)
    return system.connections.list.flatMap(({ point, mass }) => {
      const weight = scale(toVec3(bodyLoad ? point.motion(bodyLoad) : [0, 0]), mass)
      const force = reactions
        .filter((reaction) => reaction.point === point)
        .reduce(
          (sum, { values }) => add(sum, toVec3(values)),
          add(weight, loadCase.remote.get(point.name) ?? [0, 0, 0]),
        )
      const { arm } = point
      const core = arm.map((_, i) =>
        arm.map((_, j) => (i === j ? dot(force, arm) : 0) - (force[i] * arm[j] + force[j] * arm[i]) / 2),
      )
      return lowRankTerm(point.rows.slice(3), core)
    })
  }

  readonly apply: Operator = (x, out) => {
    this.elements()(x, out)
    addLowRankProduct(this.links(), x, out)
  }

  /** gradient += ∂(Σ weight · aᵀGb)/∂ρ, with one adjoint for the change in the stress itself. */
  addGradient(gradient: Float64Array, products: Product[], key: string): void {
    const { source } = this
    const load = source.structure.material.addStressStiffnessGradient(gradient, products, source.stress())
    source.addAdjointGradient(gradient, load, key)
  }
}

/** A design on its way is analysed under at most this fraction of the preload that would buckle it. */
const MAX_CRITICAL_FRACTION = 0.95

/** A static load that acts all the time on a system, and so changes its stiffness. */
export class Preload {
  readonly stiffness: StressStiffness
  /** The fraction of it that is applied: 1, unless it buckles a design that is still being optimized. */
  private readonly fraction: () => number

  constructor(source: StaticAnalysis, system: SupportedSystem, name: string, path: StudyPath) {
    const { model, structure } = system
    this.stiffness = new StressStiffness(source)
    const request = eigenRequests(system, `preload modes of ${name}`)
    this.fraction = perRevision(model, () => {
      const finished = structure.design.density.every((density) => density === 1)
      const [factor] = this.buckling(system, request(1), finished ? 1 : 1 / MAX_CRITICAL_FRACTION).eigenvalues
      if (factor === undefined) return 1
      if (!finished) return MAX_CRITICAL_FRACTION * factor
      const fault = `"${source.name}" alone buckles "${structure.part.name}", at ${formatNumber(factor, 3)} times its load.`
      if (structure.exported) throw new SolveError(`${fault} Limit the loadFactor of that load too.`)
      throw new InputError(`${fault} Lower it, or stiffen the part.`, path)
    })
  }

  private buckling(system: SupportedSystem, request: EigenRequest, largestFactor: number): Modes {
    return lowestLoadFactors({
      ...system.elastic(system.steady),
      ...request,
      applyStressStiffness: this.stiffness.apply,
      largestFactor,
    })
  }

  /** Its stress stiffness for the present design. */
  operator(): Operator {
    const fraction = this.fraction()
    return (x, out) => {
      this.stiffness.apply(x, out)
      if (fraction !== 1) scaleInPlace(out, fraction)
    }
  }

  addGradient(gradient: Float64Array, products: Product[], key: string): void {
    const applied = products.map((product) => ({ ...product, weight: product.weight * this.fraction() }))
    this.stiffness.addGradient(gradient, applied, key)
  }
}

/** The linear static analysis that a key names, which must be of the given part if there is one. */
export async function staticNamed(
  name: string,
  context: AnalysisContext,
  path: StudyPath,
  system?: SupportedSystem,
): Promise<StaticAnalysis> {
  const analysis = await context.analysis(name)
  if (!(analysis instanceof StaticAnalysis))
    throw new InputError(`"${name}" is not a linear static analysis. Name one.`, path)
  if (!system || analysis.structure === system.structure) return analysis
  throw new InputError(`"${name}" is of another part. Name an analysis of "${system.structure.part.name}".`, path)
}

export async function preloadOf(
  spec: { name: string; preload?: string },
  system: SupportedSystem,
  context: AnalysisContext,
): Promise<Preload | undefined> {
  if (spec.preload === undefined) return undefined
  const path = [...context.path, 'preload']
  return new Preload(await staticNamed(spec.preload, context, path, system), system, spec.name, path)
}
