import { weightedSum } from '../../algebra/dense/block'
import { perRevision } from '../../analysis/analysis'
import { dotProduct } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { MultibodyAnalysis } from '../../multibody/analysis'
import type { DeformingAnalysis } from '../../multibody/reduction/deformation'
import type { FlexibleBody } from '../../multibody/reduction/flexible-body'
import { pickSamples, Relief } from '../../multibody/reduction/inertia-relief'
import type { Model } from '../../fem/model'
import { smoothResponse, sumTerms, type Response, type ResponseContext, type Term } from './response'

/** Load cases that are picked for each body. */
const STATIC_CASES = 3
/** Equivalent static loads are held for this many iterations. */
const ITERATIONS_PER_CYCLE = 10
/** Patterns of load with less than this share of the first one's energy are left out. */
const LEAST_PATTERN = 1e-4

interface Subject {
  model: Model
  analysis: DeformingAnalysis
  body: FlexibleBody
  /** The prefix for what is kept between iterations. */
  key: string
}

/** The thesis: the true motion, but a gradient that takes the loads as fixed, which leaves −uᵀK′u. */
function fixedLoads({ analysis, body }: Subject): Term {
  const deformation = analysis.deformation(body)
  return {
    value: deformation.meanCompliance(),
    addGradient: (gradientOf) =>
      body.addGradient(
        gradientOf(body.structure),
        deformation.meanComplianceSlopes().integrals.map((slope) => -slope),
      ),
  }
}

/** The joint forces of one rigid run of the starting design, at its critical instants, with inertia relief. */
function staticLoads({ model, analysis, body, key }: Subject): Term {
  if (!(analysis instanceof MultibodyAnalysis)) {
    const reason = 'needs a mechanism. For a load history, give the analysis "instants" instead.'
    throw new InputError(reason, ['optimization', 'method', 'preset'])
  }
  const kept = model.carry(`${key}/cases`, 1 + STATIC_CASES * 6 * body.description.sites.length)
  if (kept[0] === 0) {
    const history = analysis.siteLoads(body, analysis.rigidRun())
    const picked = pickSamples(
      history,
      new Relief(body, history, model.tolerance).deformation.criticalSamples(STATIC_CASES),
    )
    kept.set([picked.times.length, ...picked.wrenches])
  }
  const times = Array.from({ length: kept[0] }, (_, i) => i)
  const relief = new Relief(
    body,
    { times, weights: times.map(() => 1 / kept[0]), wrenches: kept.subarray(1) },
    model.tolerance,
  )
  return {
    value: relief.deformation.meanCompliance(),
    addGradient: (gradientOf) =>
      relief.addGradient(gradientOf(body.structure), relief.deformation.meanComplianceSlopes()),
  }
}

/** The loads K u(t) of the last simulation, held as static cases. Their principal patterns stand for all times. */
function equivalentStaticLoads({ model, analysis, body, key }: Subject, iteration: number): Term {
  const { structure, flexibility } = body
  const state = model.carry(`${key}/cycle`, 2)
  const loadOf = (i: number): Float64Array => model.carry(`${key}/load/${i}`, flexibility.positions.length)
  const cycle = 1 + Math.floor(iteration / ITERATIONS_PER_CYCLE)
  if (state[0] !== cycle) {
    const deformation = analysis.deformation(body)
    const patterns = deformation.patterns(deformation.samples.weights, LEAST_PATTERN)
    patterns.forEach(({ coordinates, energy }, i) => {
      const displacement = weightedSum(
        deformation.reduction.shapes,
        coordinates.map((value) => value * Math.sqrt(energy)),
      )
      structure.kernels.applyStiffness(structure.stiffness, displacement, loadOf(i))
    })
    state.set([cycle, patterns.length])
  }
  return sumTerms(
    Array.from({ length: state[1] }, (_, i): Term => {
      const displacement = flexibility.solve(loadOf(i).slice(), structure.nodalVector(), model.tolerance)
      return {
        value: dotProduct(loadOf(i), displacement),
        addGradient: (gradientOf) =>
          structure.addStiffnessGradient(gradientOf(structure), -1, displacement, displacement),
      }
    }),
  )
}

const WAYS = { thesis: fixedLoads, staticLoads, equivalentStaticLoads }

/** What the optimizer sees of mean compliance under a preset. An exported shape is always judged by its true motion. */
export function olderWay(
  moving: { analysis: DeformingAnalysis; bodies: FlexibleBody[] }[],
  { model, key }: ResponseContext,
): Response | undefined {
  const preset = model.study.optimization?.method?.preset
  if (!preset || model.structures[0].exported) return undefined
  const subjects = moving.flatMap(({ analysis, bodies }) =>
    bodies.map((body) => ({ model, analysis, body, key: `${key}/${analysis.name}/${body.structure.part.name}` })),
  )
  const iterations = (): Float64Array => model.carry(`${key}/iterations`, 1)
  const term = perRevision(model, () => sumTerms(subjects.map((subject) => WAYS[preset](subject, iterations()[0]))))
  return { ...smoothResponse(term), adapt: () => void iterations()[0]++ }
}
