import { perRevision } from '../../analysis/analysis'
import { dotProduct, maxMagnitude } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { cornerCount, cornerNode } from '../../core/grid'
import type { Structure } from '../../fem/structure'
import { MultibodyAnalysis } from '../../multibody/analysis'
import { timeOf } from '../../multibody/integration/simulation'
import type { Anchor } from '../../multibody/mechanism/linkage'
import { deforms, timeWeights, type DeformingAnalysis } from '../../multibody/reduction/deformation'
import type { FlexibleBody } from '../../multibody/reduction/flexible-body'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { baselineResponse } from './baseline-methods'
import { PNormAggregate } from './p-norm'
import {
  analysesFor,
  largestOf,
  smoothResponse,
  subjectOf,
  sumTerms,
  type GradientOf,
  type Response,
  type ResponseContext,
  type Term,
} from './response'

export interface Moving {
  analysis: DeformingAnalysis
  bodies: FlexibleBody[]
}

function movingBodies(spec: { analysis?: string; part?: string }, context: ResponseContext): Moving[] {
  const found = analysesFor(spec.analysis, context, deforms, 'a mechanism with a flexible body, or a load history')
    .map((analysis) => ({
      analysis,
      bodies: analysis.bodies.filter(({ structure }) => (spec.part ?? structure.part.name) === structure.part.name),
    }))
    .filter(({ bodies }) => bodies.length > 0)
  if (found.length === 0) throw new InputError('is no flexible body. Name one.', [...context.path, 'part'])
  return found
}

/** The mean of uᵀKu over the window, added over bodies and analyses. */
export function meanComplianceResponse(spec: ResponseSpecOf<'meanCompliance'>, context: ResponseContext): Response {
  const moving = movingBodies(spec, context)
  const term = ({ analysis, bodies }: Moving): Term => ({
    value: bodies.reduce((total, body) => total + analysis.deformation(body).meanCompliance(), 0),
    addGradient: (gradientOf) =>
      analysis.addGradient(
        gradientOf,
        new Map(bodies.map((body) => [body, analysis.deformation(body).meanComplianceSensitivities()])),
      ),
  })
  return {
    subject: subjectOf(spec.part ?? spec.analysis),
    ...(baselineResponse(moving, context) ?? smoothResponse(() => sumTerms(moving.map(term)))),
  }
}

/** The largest of many values, each list of which gives one term. */
interface Peaked {
  values(): Float64Array
  addGradient(gradientOf: GradientOf, sensitivities: Float64Array): void
}

function peakResponse(lists: Peaked[], { model, key }: ResponseContext): Response {
  const peaks = lists.map((list, i) => ({
    list,
    values: perRevision(model, list.values),
    estimate: new PNormAggregate(model, `${key}/${i}`),
  }))
  const term = ({ list, values, estimate }: (typeof peaks)[number]): Term => {
    const { value, sensitivities } = estimate.of(values())
    return { value, addGradient: (gradientOf) => list.addGradient(gradientOf, sensitivities()) }
  }
  return {
    value: () => Math.max(...peaks.map(({ values }) => maxMagnitude(values()))),
    adapt: (continuation) => peaks.forEach(({ values, estimate }) => estimate.adapt(values(), continuation)),
    terms: (side) => largestOf(peaks.map(term), side),
  }
}

/** Void has no deflection to speak of. Each element counts by its density, at the corner that moves most. */
function deflections(analysis: DeformingAnalysis, body: FlexibleBody): Peaked {
  const { structure } = body
  const corners = cornerCount(structure.grid.mesh.grid)
  const ofNodes = (): Float64Array => analysis.deformation(body).envelope('deflection').values
  const farthest = ({ grid: { mesh } }: Structure, values: Float64Array, element: number): number => {
    let best = cornerNode(mesh, element, 0)
    for (let corner = 1; corner < corners; corner++) {
      const node = cornerNode(mesh, element, corner)
      if (values[node] > values[best]) best = node
    }
    return best
  }
  return {
    values() {
      const values = ofNodes()
      if (!structure.discretization.hasMaterialNodes) return values
      return structure.design.density.map((density, e) => presence(density) * values[farthest(structure, values, e)])
    },
    addGradient(gradientOf, sensitivities) {
      const values = ofNodes()
      const gradient = gradientOf(structure)
      const { hasMaterialNodes } = structure.discretization
      const byNode = hasMaterialNodes ? new Float64Array(values.length) : sensitivities
      for (let e = 0; hasMaterialNodes && e < sensitivities.length; e++) {
        const sensitivity = sensitivities[e]
        const node = farthest(structure, values, e)
        byNode[node] += sensitivity * presence(structure.design.density[e])
        gradient[e] += sensitivity * presenceSensitivity(structure.design.density[e]) * values[node]
      }
      analysis.addGradient(
        gradientOf,
        new Map([[body, analysis.deformation(body).envelopeSensitivities('deflection', byNode, gradient)]]),
      )
    },
  }
}

/** Flat near 1, so that thinning the material that moves most gains nothing by itself. */
const presence = (density: number): number => 1 - (1 - density) ** 8
const presenceSensitivity = (density: number): number => 8 * (1 - density) ** 7

export function peakDeflectionResponse(spec: ResponseSpecOf<'peakDeflection'>, context: ResponseContext): Response {
  const lists = movingBodies(spec, context).flatMap(({ analysis, bodies }) =>
    bodies.map((body) => deflections(analysis, body)),
  )
  return { subject: subjectOf(spec.part ?? spec.analysis), ...peakResponse(lists, context) }
}

/** The largest distance from the rigid path in each output interval: as many values however the steps fall. */
function peakDeviations(analysis: MultibodyAnalysis, anchor: Anchor): Peaked {
  const worst = perRevision(analysis.model, () => {
    const { stops, first, inWindow } = analysis.run()
    const offsets = analysis.deviations(anchor)
    const distances = offsets.map((offset) => Math.hypot(...offset))
    return stops.flatMap((stop, i) => {
      if (stop < first || stop >= first + inWindow.length) return []
      let state = stop
      for (let other = Math.max(first, (stops[i - 1] ?? 0) + 1); other < stop; other++) {
        if (distances[other] > distances[state]) state = other
      }
      return [{ state, offset: offsets[state], distance: distances[state] }]
    })
  })
  return {
    values: () => Float64Array.from(worst(), ({ distance }) => distance),
    addGradient(gradientOf, sensitivities) {
      const weights = worst().map(
        ({ state, offset, distance }, i) =>
          [state, offset.map((x) => (sensitivities[i] * x) / (distance || 1))] as const,
      )
      analysis.addDeviationGradient(gradientOf, anchor, new Map(weights))
    },
  }
}

function rmsDeviation(analysis: MultibodyAnalysis, anchor: Anchor): Term {
  const { first, inWindow } = analysis.run()
  const weights = timeWeights(inWindow.map(timeOf))
  const offsets = analysis.deviations(anchor).slice(first, first + inWindow.length)
  const value = Math.sqrt(
    dotProduct(
      weights,
      offsets.map((offset) => dotProduct(offset, offset)),
    ),
  )
  const sensitivities = offsets.map(
    (offset, i) => [first + i, offset.map((x) => (weights[i] * x) / (value || 1))] as const,
  )
  return {
    value,
    addGradient: (gradientOf) => analysis.addDeviationGradient(gradientOf, anchor, new Map(sensitivities)),
  }
}

export function pathDeviationResponse(spec: ResponseSpecOf<'pathDeviation'>, context: ResponseContext): Response {
  const gives = (analysis: Parameters<typeof deforms>[0]): analysis is MultibodyAnalysis =>
    analysis instanceof MultibodyAnalysis && deforms(analysis)
  const analyses = analysesFor(spec.analysis, context, gives, 'a mechanism with a flexible body')
  const anchor = analyses[0].linkage.probes.get(spec.probe)
  if (!anchor)
    throw new InputError(`"${spec.probe}" is on no body. Give the probe a "body".`, [...context.path, 'probe'])
  const subject = subjectOf(spec.probe)
  if (spec.measure !== 'rms')
    return {
      subject,
      ...peakResponse(
        analyses.map((each) => peakDeviations(each, anchor)),
        context,
      ),
    }
  const terms = (): Term[] => analyses.map((each) => rmsDeviation(each, anchor))
  return {
    subject,
    value: () => Math.max(...terms().map(({ value }) => value)),
    terms: (side) => largestOf(terms(), side),
  }
}
