import { perRevision } from '../../analysis/analysis'
import { FatigueAnalysis } from '../../analysis/fatigue/fatigue'
import { InputError } from '../../core/errors'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { fieldPeakResponse } from './field-peak'
import { analysesFor, raisedPeaks, subjectOf, type Response, type ResponseContext, type StressField } from './response'

/** The largest fatigue damage. It grows as a high power of stress, so its root is aggregated and relaxed as stress is. */
export async function damageResponse(
  spec: ResponseSpecOf<'damage'> & { max?: number },
  context: ResponseContext,
): Promise<Response> {
  const analyses = analysesFor(spec.analysis, context, (each) => each instanceof FatigueAnalysis, 'a fatigue analysis')
  if (spec.max !== undefined && spec.max <= 0) {
    throw new InputError('must be more than zero. For endless life, give 1, an enduranceLimit and many repeats.', [
      ...context.path,
      'max',
    ])
  }
  const exponent = Math.max(...analyses.map(({ curve }) => curve.exponent))
  const fields = analyses.map((analysis): StressField => {
    const { structure, source, name } = analysis
    if (!source.addGradient)
      throw new InputError(`cannot be optimized for the stress history of "${name}".`, context.path)
    const allowed = structure.exported || structure.discretization.recovery.surface ? undefined : (spec.max ?? Infinity)
    const values = perRevision(context.model, () => analysis.damage(allowed).map((damage) => damage ** (1 / exponent)))
    return {
      structure,
      isCostly: true,
      get loading() {
        return source.loading
      },
      values,
      addGradient: (gradientOf, sensitivities, key) => {
        const roots = values()
        const byDamage = sensitivities.map((sensitivity, e) =>
          sensitivity === 0 ? 0 : (sensitivity * roots[e] ** (1 - exponent)) / exponent,
        )
        analysis.addGradient(gradientOf, byDamage, key, allowed)
      },
    }
  })
  const root = await fieldPeakResponse(fields, spec.exclude ?? [], context)
  const subject = [subjectOf(spec.analysis), root.subject].filter(Boolean).join(' ')
  return {
    ...root,
    subject,
    power: exponent,
    peaks: raisedPeaks(root, exponent),
    value: () => root.value() ** exponent,
  }
}
