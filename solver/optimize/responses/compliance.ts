import { InputError } from '../../core/errors'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { analysesFor, largestOf, subjectOf, sumTerms, type Response, type ResponseContext, type Term } from './response'
import { isStatic } from './static-cases'

/** Σ weight · fᵀu over load cases, or the largest of those products. */
export function complianceResponse(spec: ResponseSpecOf<'compliance'>, context: ResponseContext): Response {
  const weights = new Map(Object.entries(spec.weights ?? {}))
  const cases = analysesFor(spec.analysis, context, isStatic, 'a static analysis')
    .map((analysis) => ({ analysis, weight: weights.get(analysis.name) ?? 1 }))
    .filter(({ weight }) => weight > 0)
  if (cases.length === 0)
    throw new InputError('are all zero. Give a load case some weight.', [...context.path, 'weights'])

  const terms = (): Term[] => {
    const each = cases.map(({ analysis, weight }): Term => ({
      value: weight * analysis.compliance(),
      addGradient: (gradientOf) => analysis.addComplianceGradient(gradientOf(analysis.structure), weight),
    }))
    return spec.combine === 'worst' ? each : [sumTerms(each)]
  }
  return {
    subject: subjectOf(spec.analysis) ?? (spec.combine === 'worst' ? 'of the worst load case' : undefined),
    stationary: true,
    solidIsBest: { side: 'upper', margin: 1 },
    value: () => Math.max(...terms().map((term) => term.value)),
    terms: (side) => largestOf(terms(), side),
  }
}
