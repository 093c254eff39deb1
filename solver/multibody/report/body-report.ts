import { weightedSum } from '../../algebra/dense/block'
import type { Figure } from '../../analysis/analysis'
import type { Loading } from '../../analysis/loading'
import { vonMisesField, whereStressCounts } from '../../analysis/stress/stress'
import { summarizeStress, type CenterPeaks } from '../../analysis/stress/stress-peaks'
import { peakIndex } from '../../core/arrays'
import type { Column, Frame, Quantity } from '../../core/views'
import { formatNumber } from '../../study/units'
import type { Deformation } from '../reduction/deformation'

/** Over the window of time. */
export interface DeformationResult extends CenterPeaks {
  /** The mean of uᵀKu. */
  meanCompliance: number
  /** From the body's reference conditions. */
  peakDeflection: number

  maxVonMisesTime: number
}

export interface DeformationReport {
  result: DeformationResult
  frames: Frame[]
  highlights: Figure[]
  loading: Loading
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
  const { part } = structure
  const { loading } = deformation
  const { values, samples } = deformation.envelope('stress')
  const envelope = whereStressCounts(structure, values)
  const { peaks, figures, point: hottest } = summarizeStress(loading, envelope, { of: name })
  const deflections = deformation.envelope('deflection').values

  const result: DeformationResult = {
    meanCompliance: deformation.meanCompliance(),
    peakDeflection: deflections[peakIndex(deflections)],
    ...peaks,
    maxVonMisesTime: deformation.samples.times[samples[hottest]],
  }
  const fields = [{ name: 'von Mises stress', quantity: 'stress' as const, values: Float32Array.from(envelope) }]
  return {
    result,
    frames: [
      { label: `Stress envelope of ${name}`, part: part.name, fields },
      instantFrame(deformation, samples[hottest], `Peak stress of ${name}`),
    ],
    loading,
    highlights: [
      { label: `Mean compliance of ${name}`, quantity: 'energy', value: result.meanCompliance },
      { label: `Peak deflection of ${name}`, quantity: 'length', value: result.peakDeflection },
      ...figures,
    ],
  }
}
