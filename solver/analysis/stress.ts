import type { Dimension } from '../core/grid'
import type { Structure } from '../model/structure'

export const stressComponents = (dimension: Dimension): number => (dimension === 3 ? 6 : 3)

/** The stress that solid material would have at each element's centre. */
export function solidStress(structure: Structure, displacement: Float64Array): Float64Array {
  const stress = structure.elementVector(stressComponents(structure.part.dimension))
  structure.kernels.centerStress(displacement, stress)
  const { youngsModulus } = structure.part.material
  for (let i = 0; i < stress.length; i++) stress[i] *= youngsModulus
  return stress
}

export function vonMises(stress: ArrayLike<number>, element: number, dimension: Dimension): number {
  const at = element * stressComponents(dimension)
  const xx = stress[at]
  const yy = stress[at + 1]
  if (dimension === 2) return Math.sqrt(xx * xx - xx * yy + yy * yy + 3 * stress[at + 2] ** 2)
  const zz = stress[at + 2]
  const shear = stress[at + 3] ** 2 + stress[at + 4] ** 2 + stress[at + 5] ** 2
  return Math.sqrt(0.5 * ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) + 3 * shear)
}

/** Stress counts where an element is at least half inside the shape: the centre of any other is in the air. */
export function leastStressedShare({ share }: Structure): number {
  const fullest = share.reduce((a, b) => Math.max(a, b), 0)
  // A wall thinner than half an element still has a stress.
  return (fullest >= 0.5 ? 0.5 : 0.5 * fullest) - 1e-6
}

/** NaN where stress does not count. */
export function vonMisesField(structure: Structure, stress: Float64Array): Float64Array {
  const least = leastStressedShare(structure)
  return structure.share.map((share, element) =>
    share >= least ? vonMises(stress, element, structure.part.dimension) : NaN,
  )
}

/** The index of the largest value that is a number. */
export function peakIndex(values: ArrayLike<number>): number {
  let peak = 0
  for (let i = 0; i < values.length; i++) if (values[i] > values[peak] || Number.isNaN(values[peak])) peak = i
  return peak
}
