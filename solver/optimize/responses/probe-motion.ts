import { perRevision } from '../../analysis/analysis'
import { HarmonicAnalysis, type WeightedResponse } from '../../analysis/dynamics/harmonic'
import { TransientAnalysis } from '../../analysis/dynamics/transient'
import { lengthsOf, meanWeight, rootMeanSquare } from '../../analysis/dynamics/transient-report'
import { maxMagnitude } from '../../core/arrays'
import { InputError, SolveError } from '../../core/errors'
import { toVec3 } from '../../core/vector'
import { pointSamples } from '../../fem/boundary/patch'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { PNormAggregate } from './p-norm'
import {
  analysesFor,
  largestOf,
  subjectOf,
  type Continuation,
  type Response,
  type ResponseContext,
  type Term,
} from './response'

type Spec = ResponseSpecOf<'amplitude' | 'peakDisplacement' | 'rmsDisplacement'>

/** One measure of one probe in one analysis. */
interface Gauge {
  value(): number
  adapt?(continuation: Continuation): void
  term(): Term
}

/** So many resonances share in the gradient, so that two of equal height do not take turns. */
const MAX_PEAKS = 4

/** The worst of some probes in some analyses. The material at those probes stays solid, so there is something to measure. */
function worstGauge<Kind extends HarmonicAnalysis | TransientAnalysis>(
  spec: Spec,
  analyses: Kind[],
  { model, path, key }: ResponseContext,
  gaugeOf: (analysis: Kind, probe: string, key: string) => Gauge,
): Response {
  const gauges = analyses.flatMap((analysis) => {
    const { structure, basis } = analysis
    return [...analysis.probes]
      .filter(([probe]) => (spec.probe ?? probe) === probe)
      .map(([probe, rows]) => {
        structure.faces.place(pointSamples(toVec3(model.study.probes[probe].at)), `probe "${probe}"`, [
          ...path,
          'probe',
        ])
        rows.forEach((row, axis) => basis.watch(`probe/${probe}/${axis}`, row))
        return gaugeOf(analysis, probe, `${key}/${analysis.name}/${probe}`)
      })
  })
  if (gauges.length === 0) {
    const { part, exported } = analyses[0].structure
    if (exported) throw new SolveError(`The optimized "${part.name}" does not reach the probe that it is judged at.`)
    throw new InputError(`needs a probe on "${part.name}", whose motion is meant. Add one.`, path)
  }
  return {
    subject: subjectOf(spec.probe ?? spec.analysis),
    value: () => Math.max(...gauges.map((gauge) => gauge.value())),
    adapt: (continuation) => gauges.forEach((gauge) => gauge.adapt?.(continuation)),
    terms: (side) =>
      largestOf(
        gauges.map((gauge) => gauge.term()),
        side,
      ),
  }
}

/** The largest amplitude over the frequencies of a harmonic analysis. */
export function amplitudeResponse(spec: Spec, context: ResponseContext): Response {
  const analyses = analysesFor(
    spec.analysis,
    context,
    (each) => each instanceof HarmonicAnalysis,
    'a harmonic analysis',
  )
  return worstGauge(spec, analyses, context, (analysis, probe, key) => {
    const estimate = new PNormAggregate(context.model, key)
    const peaks = perRevision(context.model, () => analysis.peaks(probe, MAX_PEAKS))
    const amplitudes = (): Float64Array => Float64Array.from(peaks(), ({ amplitude }) => amplitude)
    return {
      value: () => peaks()[0].amplitude,
      adapt: (continuation) => estimate.adapt(amplitudes(), continuation),
      term: () => {
        const { value, sensitivities } = estimate.of(amplitudes())
        const weighted = (): WeightedResponse[] =>
          [...sensitivities()].map((weight, i) => ({ weight, response: peaks()[i].response }))
        return {
          value,
          addGradient: (gradientOf) =>
            analysis.addAmplitudeGradient(gradientOf(analysis.structure), probe, weighted(), key),
        }
      },
    }
  })
}

/** The largest length of a probe's displacement over time, or its root mean square. */
export function transientResponse(spec: Spec, context: ResponseContext): Response {
  const analyses = analysesFor(
    spec.analysis,
    context,
    (each) => each instanceof TransientAnalysis,
    'a transient analysis by modes',
  )
  return worstGauge(spec, analyses, context, (analysis, probe, key) => {
    const estimate = new PNormAggregate(context.model, key)
    const motion = perRevision(context.model, () => analysis.motionOf(probe))
    const lengths = perRevision(context.model, () => lengthsOf(motion()))
    const term = ({ value, sensitivities }: { value: number; sensitivities(): Float64Array }): Term => ({
      value,
      addGradient: (gradientOf) => {
        const byLength = sensitivities().map((sensitivity, now) => sensitivity / (lengths()[now] || Infinity))
        const byMotion = motion().map((series) => series.map((x, now) => x * byLength[now]))
        analysis.addMotionGradient(gradientOf(analysis.structure), probe, byMotion, key)
      },
    })
    if (spec.response === 'peakDisplacement') {
      return {
        value: () => maxMagnitude(lengths()),
        adapt: (continuation) => estimate.adapt(lengths(), continuation),
        term: () => term(estimate.of(lengths())),
      }
    }
    return {
      value: () => rootMeanSquare(lengths()),
      term: () => {
        const value = rootMeanSquare(lengths())
        return term({
          value,
          sensitivities: () => lengths().map((x, now, all) => (meanWeight(now, all.length) * x) / (value || 1)),
        })
      },
    }
  })
}
