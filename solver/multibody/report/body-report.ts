import { weightedSum } from '../../algebra/dense/block'
import type { AnalysisReport } from '../../analysis/analysis'
import { vonMisesField, whereStressCounts } from '../../analysis/stress/stress'
import { peakIndex } from '../../core/arrays'
import type { Column, Frame, Quantity } from '../../core/views'
import { formatNumber } from '../../study/units'
import type { Deformation } from '../reduction/deformation'

/** Over the window of time. */
export interface DeformationResult {
  /** The mean of uᵀKu. */
  meanCompliance: number
  /** From the body's reference conditions. */
  peakDeflection: number
  maxVonMises: number
  maxVonMisesAt: number[]
  maxVonMisesTime: number
  safetyFactor?: number
}

export interface DeformationReport {
  result: DeformationResult
  frames: Frame[]
  highlights: AnalysisReport<object>['highlights']
}

export const column = (name: string, quantity: Quantity, values: number[]): Column => ({ name, quantity, values })

export function instantFrame(deformation: Deformation, sample: number, label: string): Frame {
  const { structure } = deformation.body
  const stress = weightedSum(deformation.field('stress').ofShapes, deformation.coordinatesAt(sample))
  return {
    label: `${label} at ${formatNumber(deformation.samples.times[sample])} s`,
    part: structure.part.name,
    displacement: Float32Array.from(deformation.displacementAt(sample)),
    fields: [
      { name: 'von Mises stress', quantity: 'stress', values: Float32Array.from(vonMisesField(structure, stress)) },
    ],
  }
}

export function reportDeformation(deformation: Deformation, name: string): DeformationReport {
  const { structure } = deformation.body
  const { part, discretization } = structure
  const { values, samples } = deformation.envelope('stress')
  const envelope = whereStressCounts(structure, values)
  const hottest = peakIndex(envelope)
  const deflections = deformation.envelope('deflection').values
  const { yieldStrength } = part.material
  const result: DeformationResult = {
    meanCompliance: deformation.meanCompliance(),
    peakDeflection: deflections[peakIndex(deflections)],
    maxVonMises: envelope[hottest],
    maxVonMisesAt: discretization.recovery.position(hottest).slice(0, part.dimension),
    maxVonMisesTime: deformation.samples.times[samples[hottest]],
    ...(yieldStrength !== undefined && { safetyFactor: yieldStrength / envelope[hottest] }),
  }
  const fields = [{ name: 'von Mises stress', quantity: 'stress' as const, values: Float32Array.from(envelope) }]
  return {
    result,
    frames: [
      { label: `Stress envelope of ${name}`, part: part.name, fields },
      instantFrame(deformation, samples[hottest], `Peak stress of ${name}`),
    ],
    highlights: [
      { label: `Mean compliance of ${name}`, quantity: 'energy', value: result.meanCompliance },
      { label: `Peak deflection of ${name}`, quantity: 'length', value: result.peakDeflection },
      { label: `Peak von Mises stress of ${name}`, quantity: 'stress', value: result.maxVonMises },
      ...(result.safetyFactor
        ? [{ label: `Safety factor of ${name}`, quantity: 'number' as const, value: result.safetyFactor }]
        : []),
    ],
  }
}
