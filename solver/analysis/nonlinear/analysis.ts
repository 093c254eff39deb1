import { InputError, SolveError } from '../../core/errors'
import { nodalForces } from '../../fem/boundary/loads'
import type { Tangent } from '../../fem/discretizations/discretization'
import type { Structure } from '../../fem/structure'
import type { StaticSpec } from '../../study/schema/analyses'
import { formatNumber } from '../../study/units'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import { BucklingAnalysis } from '../eigen/buckling'
import type { Loading } from '../loading'
import type { StaticAnalysis } from '../static/static'
import { Equilibrium } from './equilibrium'
import { followLoadPath, type PathPoint } from './load-path'
import { largeDeformationReport, type LargeDeformationResult } from './report'

const DEFAULT_STEPS = 10
/** Past this strain, St Venant-Kirchhoff softens in compression as no real material does. */
const SMALL_STRAIN = 0.2

/** Total Lagrangian statics along the load path. Loads keep their directions. */
export class LargeDeformationAnalysis implements Analysis<LargeDeformationResult> {
  readonly name: string
  readonly structure: Structure
  readonly loading: Loading
  /** The solution that is reported. */
  protected readonly followed: () => { equilibrium: Equilibrium; path: PathPoint[] }
  private tangent?: Tangent

  constructor(
    protected readonly spec: StaticSpec,
    /** It places the supports, loads and probes, and is never solved. */
    protected readonly linear: StaticAnalysis,
    private readonly imperfection?: () => Float64Array,
  ) {
    this.name = spec.name
    this.structure = linear.structure
    this.followed = perRevision(linear.system.model, () => {
      const equilibrium = this.equilibriumWith(this.structure.material.stiffness)
      const path = followLoadPath(equilibrium, spec.loadSteps ?? DEFAULT_STEPS)
      const { load } = path[path.length - 1]
      if (load < 1) throw this.failure(load)
      return { equilibrium, path }
    })
    const displacement = (): Float64Array => this.followed().path.at(-1)!.displacement
    this.loading = {
      ...linear.loading,
      displacements: () => [displacement()],
      large: () => {
        const { equilibrium } = this.followed()
        return { elements: equilibrium.elements, energy: 2 * equilibrium.strainEnergy(displacement(), 1) }
      },
    }
  }

  protected failure(load: number): SolveError {
    const { exported, part } = this.structure
    const remedy = exported
      ? 'Add a limit on buckling or on member size, or lower the load.'
      : 'Stay below that, or stiffen it.'
    return new SolveError(
      `In "${this.name}", ${exported ? 'the optimized ' : ''}"${part.name}" has no stable equilibrium past ` +
        `${formatNumber(100 * load, 4)}% of the load: it buckles, snaps through or is crushed there. ${remedy}`,
    )
  }

  protected equilibriumWith(weights: Float64Array): Equilibrium {
    const { system, loadCase } = this.linear
    const { operators } = this.structure.material
    const { youngsModulus } = this.structure.part.material
    const model = this.spec.materialModel ?? 'stVenantKirchhoff'
    const elements = operators.nonlinearElements({ model, youngsModulus }, this.imperfection?.())
    const tangent = (this.tangent ??= operators.createTangent(system.boundary.fixed))
    return new Equilibrium(system, elements, tangent, weights, nodalForces(system.steady.mass, loadCase))
  }

  report(): AnalysisReport<LargeDeformationResult> {
    const { equilibrium, path } = this.followed()
    const report = largeDeformationReport(this.linear, this.loading, equilibrium, path)
    if (report.result.maxStrain > SMALL_STRAIN && this.spec.materialModel !== 'neoHookean') {
      this.structure.warn(
        `In "${this.name}", the strain reaches ${formatNumber(100 * report.result.maxStrain, 2)}%, too much for the ` +
          'St Venant-Kirchhoff material. Use "materialModel": "neoHookean".',
      )
    }
    return report
  }
}

/** The shape of a buckling mode, with its largest displacement positive and of the given size. */
export async function imperfectionOf(
  { analysis, mode = 1, amplitude }: NonNullable<StaticSpec['imperfection']>,
  structure: Structure,
  context: AnalysisContext,
): Promise<() => Float64Array> {
  const path = [...context.path, 'imperfection']
  const buckling = await context.analysis(analysis)
  if (!(buckling instanceof BucklingAnalysis) || buckling.structure !== structure) {
    throw new InputError(`"${analysis}" is not a buckling analysis of this part. Name one.`, [...path, 'analysis'])
  }
  return () => {
    const shape = buckling.spectrum.modes().shapes[mode - 1]
    if (!shape) throw new InputError(`"${analysis}" has no mode ${mode}. Ask it for more modes.`, [...path, 'mode'])
    const values = structure.discretization.recovery.onMaterial(shape)
    const sign = Math.sign(values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)))
    const factor = (sign * amplitude) / structure.discretization.recovery.largestDisplacement(shape)
    return shape.map((value) => factor * value)
  }
}
