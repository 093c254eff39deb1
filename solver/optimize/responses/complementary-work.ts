import { LargeDeformationDesign } from '../../analysis/nonlinear/design'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { analysesFor, smoothResponse, subjectOf, sumTerms, type Response, type ResponseContext } from './response'

/** Σ ∫ uᵀ df over load cases. Unlike the end compliance, it counts the stiffness on the way to the full load. */
export function complementaryWorkResponse(
  spec: ResponseSpecOf<'complementaryWork'>,
  context: ResponseContext,
): Response {
  const gives = (analysis: object): analysis is LargeDeformationDesign => analysis instanceof LargeDeformationDesign
  const cases = analysesFor(spec.analysis, context, gives, 'a static analysis with large deformation')
  return {
    subject: subjectOf(spec.analysis),
    solidIsBest: { side: 'upper', margin: 1 },
    ...smoothResponse(() =>
      sumTerms(
        cases.map((analysis) => ({
          value: analysis.complementaryWork(),
          addGradient: (gradientOf) => analysis.addComplementaryWorkGradient(gradientOf(analysis.structure)),
        })),
      ),
    ),
  }
}
