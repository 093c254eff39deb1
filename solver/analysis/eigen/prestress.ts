import { lowestLoadFactors, type Modes } from '../../algebra/eigen/modes'
import type { Operator } from '../../algebra/eigen/search-space'
import { addLowRankProduct, lowRankTerm } from '../../algebra/sparse-vectors'
import type { LowRankTerm } from '../../algebra/types'
import { addScaled, scaleInPlace } from '../../core/arrays'
import { InputError, SolveError, type StudyPath } from '../../core/errors'
import { add, dot, scale, toVec3 } from '../../core/vector'
import { stressComponentCount } from '../../kernels/element-matrices'
import { fading } from '../../fem/materials/mass'
import { formatNumber } from '../../study/units'
import { perRevision, type AnalysisContext } from '../analysis'
import { eigenRequest } from './eigen-request'
import { pointReactions } from '../static/reactions'
import { StaticAnalysis } from '../static/static'
import type { SupportedSystem } from '../supported-system'

/** Two nodal vectors and a weight: the number weight · aᵀ X b, for some matrix X. */
export interface Product {
  weight: number
  a: Float64Array
  b: Float64Array
}

/** The stress stiffness G of a static load case. That of void fades, or void would buckle first. */
export class StressStiffness {
  /** The stress that each element carries, per unit of its whole volume. */
  readonly stress: () => Float64Array
  private readonly links: () => LowRankTerm[]

  constructor(readonly source: StaticAnalysis) {
    const { structure, system } = source
    const width = stressComponentCount(structure.part.dimension)
    let carried: Float64Array | undefined
    this.stress = perRevision(system.model, () => {
      const weights = structure.weigh(structure.elementVector(), 1, fading(structure.interpolation, 'stiffness'))
      const solid = source.stress()
      carried ??= structure.lasting(solid.length)
      for (let i = 0; i < solid.length; i++) carried[i] = solid[i] * weights[(i / width) | 0]
      return carried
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
    this.source.structure.kernels.applyStressStiffness(this.stress(), x, out)
    addLowRankProduct(this.links(), x, out)
  }

  /** gradient += ∂(Σ weight · aᵀGb)/∂ρ, with one adjoint for the change in the stress itself. */
  addGradient(gradient: Float64Array, products: Product[], key: string): void {
    const { structure } = this.source
    const { kernels, share, density, part } = structure
    const width = stressComponentCount(part.dimension)
    const [byStress, own] = [structure.elementVector(width), structure.elementVector(width)]
    for (const { weight, a, b } of products) {
      kernels.stressStiffnessProducts(a, b, own)
      addScaled(byStress, weight, own)
    }
    const [solid, curve] = [this.source.stress(), fading(structure.interpolation, 'stiffness')]
    for (let e = 0; e < share.length; e++) {
      const slope = share[e] * curve.slope(density[e])
      const modulus = share[e] * curve.value(density[e]) * part.material.youngsModulus
      for (let i = e * width; i < (e + 1) * width; i++) {
        gradient[e] += slope * byStress[i] * solid[i]
        byStress[i] *= modulus
      }
    }
    const byDisplacement = structure.nodalVector()
    kernels.centerStressTransposed(byStress, byDisplacement)
    this.source.addAdjointGradient(gradient, byDisplacement, key)
  }
}

/** A design on its way is analysed under at most this share of the preload that would buckle it. */
const MOST_OF_CRITICAL = 0.95

/** A static load that acts all the time on a system, and so changes its stiffness. */
export class Preload {
  readonly stiffness: StressStiffness
  /** The share of it that is applied: 1, unless it buckles a design that is still being optimized. */
  private readonly share: () => number

  constructor(source: StaticAnalysis, system: SupportedSystem, key: string, path: StudyPath) {
    const { model, structure } = system
    this.stiffness = new StressStiffness(source)
    this.share = perRevision(model, () => {
      const finished = structure.density.every((density) => density === 1)
      const [factor] = this.buckling(system, `${key}/preload`, finished ? 1 : 1 / MOST_OF_CRITICAL).eigenvalues
      if (factor === undefined) return 1
      if (!finished) return MOST_OF_CRITICAL * factor
      const fault = `"${source.name}" alone buckles "${structure.part.name}", at ${formatNumber(factor, 3)} times its load.`
      if (structure.exported) throw new SolveError(`${fault} Limit the loadFactor of that load too.`)
      throw new InputError(`${fault} Lower it, or stiffen the part.`, path)
    })
  }

  private buckling(system: SupportedSystem, key: string, largestFactor: number): Modes {
    const request = { ...system.elastic(system.steady), ...eigenRequest(system, key, 1) }
    return lowestLoadFactors({ ...request, applyStressStiffness: this.stiffness.apply, largestFactor })
  }

  /** Its stress stiffness for the present design. */
  operator(): Operator {
    const share = this.share()
    return (x, out) => {
      this.stiffness.apply(x, out)
      if (share !== 1) scaleInPlace(out, share)
    }
  }

  addGradient(gradient: Float64Array, products: Product[], key: string): void {
    const applied = products.map((product) => ({ ...product, weight: product.weight * this.share() }))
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
