import { weightedSum } from '../../algebra/dense/block'
import { perRevision } from '../../analysis/analysis'
import { dotProduct } from '../../core/arrays'
import { InputError } from '../../core/errors'
import type { Model } from '../../fem/model'
import { MultibodyAnalysis } from '../../multibody/analysis'
import type { DeformingAnalysis } from '../../multibody/reduction/deformation'
import type { FlexibleBody } from '../../multibody/reduction/flexible-body'
import { InertiaRelief, pickSamples, type SiteLoads } from '../../multibody/reduction/inertia-relief'
import { SCHEDULE } from '../schedule'
import { smoothResponse, sumTerms, type Response, type ResponseContext, type Term } from './response'

const { staticCases, iterationsPerCycle } = SCHEDULE.thesis
/** Patterns of load with less than this fraction of the first one's energy are left out. */
const MIN_PATTERN = 1e-4

interface Subject {
  model: Model
  analysis: DeformingAnalysis
  body: FlexibleBody
  /** Unique to it, to name its state by. */
  key: string
}

/** Gives a body's term at an iteration. */
type Baseline = (iteration: number) => Term

/** The thesis: the true motion, but a gradient that takes the loads as fixed, which leaves −uᵀK′u. */
function fixedLoads({ analysis, body }: Subject): Baseline {
  return () => {
    const deformation = analysis.deformation(body)
    const integrals = (): Float64Array => deformation.meanComplianceSensitivities().integrals.map((value) => -value)
    return {
      value: deformation.meanCompliance(),
      addGradient: (gradientOf) => body.addGradient(gradientOf(body.structure), integrals()),
    }
  }
}

/** The joint forces of one rigid run of the starting design, at its critical instants, with inertia relief. */
function staticLoads({ model, analysis, body, key }: Subject): Baseline {
  if (!(analysis instanceof MultibodyAnalysis)) {
    const reason = 'needs a mechanism. For a load history, give the analysis "instants" instead.'
    throw new InputError(reason, ['optimization', 'method', 'preset'])
  }
  const state = model.state.declarePerRealization(`load cases of ${key}`, (): { cases?: SiteLoads } => ({}))
  const pickCases = (): SiteLoads => {
    const history = analysis.siteLoads(body, analysis.rigidRun())
    const { deformation } = new InertiaRelief(body, history, model.tolerance)
    const picked = pickSamples(history, deformation.criticalSamples(staticCases))
    return { ...picked, times: [...picked.times.keys()] }
  }
  return () => {
    const relief = new InertiaRelief(body, (state().cases ??= pickCases()), model.tolerance)
    return {
      value: relief.deformation.meanCompliance(),
      addGradient: (gradientOf) =>
        relief.addGradient(gradientOf(body.structure), relief.deformation.meanComplianceSensitivities()),
    }
  }
}

/** The loads K u(t) of the last simulation, held as static cases. Their principal patterns stand for all times. */
function equivalentStaticLoads({ model, analysis, body, key }: Subject): Baseline {
  const { structure, flexibility } = body
  const state = model.state.declarePerRealization(`equivalent loads of ${key}`, () => ({
    cycle: -1,
    loads: [] as Float64Array[],
  }))
  const findLoads = (): Float64Array[] => {
    const deformation = analysis.deformation(body)
    return deformation.patterns(deformation.samples.weights, MIN_PATTERN).map(({ coordinates, energy }) => {
      const amounts = coordinates.map((value) => value * Math.sqrt(energy))
      const load = structure.nodalVector()
      structure.material.applyStiffness(weightedSum(deformation.reduction.shapes, amounts), load)
      return load
    })
  }
  const compliance = (load: Float64Array): Term => {
    const displacement = flexibility.solve(load.slice(), structure.nodalVector(), model.tolerance)
    return {
      value: dotProduct(load, displacement),
      addGradient: (gradientOf) =>
        structure.material.addStiffnessGradient(gradientOf(structure), -1, displacement, displacement),
    }
  }
  return (iteration) => {
    const cycle = Math.floor(iteration / iterationsPerCycle)
    if (state().cycle !== cycle) Object.assign(state(), { cycle, loads: findLoads() })
    return sumTerms(state().loads.map(compliance))
  }
}

const BASELINES = { thesis: fixedLoads, staticLoads, equivalentStaticLoads }

/** What the optimizer sees of mean compliance under a preset. An exported shape is always judged by its true motion. */
export function baselineResponse(
  moving: { analysis: DeformingAnalysis; bodies: FlexibleBody[] }[],
  { model, key }: ResponseContext,
): Response | undefined {
  const preset = model.study.optimization?.method?.preset
  if (!preset || model.structures[0].exported) return undefined
  const baselines = moving.flatMap(({ analysis, bodies }) =>
    bodies.map((body) =>
      BASELINES[preset]({ model, analysis, body, key: `${key}/${analysis.name}/${body.structure.part.name}` }),
    ),
  )
  const state = model.state.declarePerRealization(`baseline of ${key}`, () => ({ iteration: 0 }))
  const term = perRevision(model, () => sumTerms(baselines.map((baseline) => baseline(state().iteration))))
  return { ...smoothResponse(term), adapt: () => void state().iteration++ }
}
