import type { Analysis } from '../analysis/analysis'
import { StaticAnalysis } from '../analysis/static/static'
import { InputError } from '../core/errors'
import { toVec3, type Dimension } from '../core/vector'
import type { Model } from '../fem/model'
import { perpendiculars } from '../geometry/mesh/polygon'
import type { AnalysisSpec } from '../study/schema'
import type { StaticSpec } from '../study/schema/analyses'
import type { ResponseSpec } from '../study/schema/responses'
import { asksForStiffness, type Measure } from './measure'
import { createResponse } from './responses'
import { transformed, type Response } from './responses/response'

/**
 * A spinning rim carries itself, and its own energy would hide whether it is joined to anything. So the other loads are the
 * guide, or else its weight across the axis. Undefined if nothing spins.
 */
function withoutSpin(spec: StaticSpec, dimension: Dimension): StaticSpec | undefined {
  const spin = spec.loads.find(({ rotation }) => rotation?.speed)?.rotation
  if (!spin) return undefined
  const others = spec.loads.filter(({ rotation }) => !rotation)
  const across = perpendiculars(toVec3(spin.axis ?? [0, 0, 1])).sort((a, b) => Math.abs(a[2]) - Math.abs(b[2]))[0]
  return { ...spec, loads: others.length > 0 ? others : [{ gravity: across.slice(0, dimension) }] }
}

/** The loads of an analysis, held still. Only their pattern matters, so a base's displacement serves as its acceleration. */
function heldStill(spec: AnalysisSpec, model: Model): Omit<StaticSpec, 'type'> | undefined {
  if (spec.type === 'buckling') return spec
  if (spec.type === 'static')
    return spec.largeDeformation ? undefined : withoutSpin(spec, model.structure(spec.part).part.dimension)
  if (spec.type !== 'harmonic' && spec.type !== 'transient') return undefined
  const shaken =
    spec.type === 'harmonic'
      ? (spec.base?.acceleration ?? spec.base?.displacement)
      : (spec.base?.acceleration ?? spec.initialVelocity)
  const { name, part, supports, inertiaRelief } = spec
  return { name, part, supports, inertiaRelief, loads: spec.loads.length > 0 ? spec.loads : [{ gravity: shaken }] }
}

/** How flexible the design is in one analysis, if that can be said. */
async function flexibilityIn(analysis: Analysis, spec: AnalysisSpec, model: Model): Promise<Response | undefined> {
  const path = ['analyses', model.study.analyses.indexOf(spec)]
  const respond = async (response: ResponseSpec['response'], source: Analysis): Promise<Response> =>
    createResponse({ response } as ResponseSpec, { model, analyses: [source], path, key: `guide of ${spec.name}` })
  if (spec.type === 'multibody' || spec.type === 'loadHistory') return respond('meanCompliance', analysis)
  if (spec.type === 'modal') {
    const inverseSquare = { value: (x: number) => x ** -2, derivative: (x: number) => -2 * x ** -3 }
    return transformed(await respond('frequency', analysis), inverseSquare, true)
  }
  const still = heldStill(spec, model)
  const refuse = (): never => {
    throw new RangeError('A linear static analysis builds on no other.')
  }
  const source = still
    ? new StaticAnalysis({ ...still, name: `guide of ${spec.name}` }, { model, path, analysis: refuse })
    : analysis
  // Under a moved support, the work of the loads is no measure of flexibility.
  return source instanceof StaticAnalysis && !source.system.boundary.prescribed
    ? respond('compliance', source)
    : undefined
}

/** Those that are guides themselves need none, and nor does an objective that wants the part to give way. */
export function needsGuides(objective: Measure, sense: 'minimize' | 'maximize'): boolean {
  if (objective.response.volumeOf) return sense === 'minimize'
  const isOwnGuide = ['compliance', 'frequency', 'meanCompliance'].includes(objective.spec!.response)
  return !isOwnGuide && asksForStiffness({ ...objective, [sense === 'minimize' ? 'max' : 'min']: 0 })
}

/** The flexibility in each analysis that some measures depend on. It rises without bound when a load path is cut. */
export async function buildGuides(measures: Measure[], model: Model, analyses: Analysis[]): Promise<Measure[]> {
  const specs = model.study.analyses
  const names = measures
    .flatMap(({ sources = [] }) => sources.map((source) => specs[analyses.indexOf(source)]))
    .flatMap((spec) => (spec.type === 'fatigue' ? (spec.cases ?? [spec]).map(({ analysis }) => analysis) : spec.name))
  const guides: Measure[] = []
  for (const [i, spec] of specs.entries()) {
    if (!names.includes(spec.name)) continue
    try {
      const response = await flexibilityIn(analyses[i], spec, model)
      if (response)
        guides.push({ label: `Flexibility in ${spec.name}`, quantity: 'number', path: ['analyses', i], response })
    } catch (error) {
      // A part that only vibrates needs no supports, and one that is released needs no loads.
      if (!(error instanceof InputError)) throw error
    }
  }
  return guides
}
