import type { Analysis } from '../../analysis/analysis'
import { vonMises, writeVonMisesSensitivity } from '../../analysis/stress/stress'
import { InputError } from '../../core/errors'
import type { Structure } from '../../fem/structure'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { fieldPeakResponse } from './field-peak'
import { analysesFor, reciprocal, subjectOf, type Response, type ResponseContext, type StressField } from './response'
import { isStatic, stressTransposed, type StaticCase } from './static-cases'

/** An analysis other than statics takes part by giving its own von Mises fields, such as peaks over time. */
interface StressSource extends Analysis {
  vonMisesFields(): StressField[]
}

const givesStress = (analysis: Analysis): analysis is StressSource | StaticCase =>
  'vonMisesFields' in analysis || isStatic(analysis)

/** ∂(Σₑ derivativeₑ · vonMisesₑ)/∂σ */
function vonMisesSensitivities({ part }: Structure, stress: Float64Array, sensitivities: Float64Array): Float64Array {
  const { dimension } = part
  const result = new Float64Array(stress.length)
  for (let e = 0; e < sensitivities.length; e++) {
    if (sensitivities[e] !== 0) writeVonMisesSensitivity(stress, e, dimension, sensitivities[e], result)
  }
  return result
}

function staticField(analysis: StaticCase): StressField {
  const { structure } = analysis
  const { dimension } = structure.part
  return {
    structure,
    loading: analysis.loading,
    values: () => {
      const stress = analysis.stress()
      const values = new Float64Array(structure.discretization.recovery.pointCount)
      for (let e = 0; e < values.length; e++) values[e] = vonMises(stress, e, dimension)
      return values
    },
    addGradient: (gradientOf, sensitivities, key) => {
      const byStress = vonMisesSensitivities(structure, analysis.stress(), sensitivities)
      analysis.addAdjointGradient(gradientOf(structure), stressTransposed(analysis, byStress), key)
    },
  }
}

/** The field as a fraction of its material's yield strength. */
function utilization(field: StressField): StressField {
  const { material, path } = field.structure.part
  const strength = material.yieldStrength
  if (strength === undefined) {
    throw new InputError('is missing, and a safety factor needs it. Give it.', [...path, 'material', 'yieldStrength'])
  }
  const divided = (values: Float64Array): Float64Array => values.map((value) => value / strength)
  return {
    structure: field.structure,
    isCostly: field.isCostly,
    get loading() {
      return field.loading
    },
    values: () => divided(field.values()),
    addGradient: (gradientOf, sensitivities, key) => field.addGradient(gradientOf, divided(sensitivities), key),
  }
}

/** Removing material can round a notch, but not cut the solid part's peak stress to less than a third. */
const SOLID_MARGIN = 3

export async function stressResponse(
  spec: ResponseSpecOf<'maxVonMises' | 'safetyFactor'>,
  context: ResponseContext,
): Promise<Response> {
  const analyses = analysesFor(spec.analysis, context, givesStress, 'an analysis with stresses')
  const fields = analyses
    .flatMap((analysis) =>
      'vonMisesFields' in analysis
        ? analysis.vonMisesFields().map((field) => Object.assign(field, { isCostly: true }))
        : [staticField(analysis)],
    )
    .filter(({ structure }) => (spec.part ?? structure.part.name) === structure.part.name)
  if (fields.length === 0)
    throw new InputError('is in no analysis with stresses. Name another.', [...context.path, 'part'])
  const asFactor = spec.response === 'safetyFactor'
  const peak = await fieldPeakResponse(asFactor ? fields.map(utilization) : fields, spec.exclude ?? [], context)
  const subject = [subjectOf(spec.analysis ?? spec.part), peak.subject].filter(Boolean).join(' ')
  // Under a moving load, the solid part may be the one that resonates.
  const solidIsBest = analyses.every(isStatic) ? { side: 'upper' as const, margin: SOLID_MARGIN } : undefined
  const stress: Response = { ...peak, subject, solidIsBest }
  return asFactor ? reciprocal(stress) : stress
}
