import type { Dimension } from '../../core/vector'
import type { Field } from '../../core/views'
import type { Structure } from '../../fem/structure'
import { stressComponentCount } from '../../kernels/element-matrices'

export function vonMises(stress: ArrayLike<number>, element: number, dimension: Dimension): number {
  const at = element * stressComponentCount(dimension)
  const xx = stress[at]
  const yy = stress[at + 1]
  if (dimension === 2) return Math.sqrt(xx * xx - xx * yy + yy * yy + 3 * stress[at + 2] ** 2)
  const zz = stress[at + 2]
  const shear = stress[at + 3] ** 2 + stress[at + 4] ** 2 + stress[at + 5] ** 2
  return Math.sqrt(0.5 * ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) + 3 * shear)
}

/** Writes factor · ∂(von Mises)/∂σ of one element, at the place that its stress has. */
export function writeVonMisesSensitivity(
  stress: ArrayLike<number>,
  element: number,
  dimension: Dimension,
  factor: number,
  out: Float64Array | number[],
): void {
  const width = stressComponentCount(dimension)
  const at = element * width
  const scale = factor / (vonMises(stress, element, dimension) || Infinity)
  const mean = (stress[at] + stress[at + 1] + (dimension === 3 ? stress[at + 2] : 0)) / 3
  for (let c = 0; c < width; c++)
    out[at + c] = scale * (c < dimension ? 1.5 * (stress[at + c] - mean) : 3 * stress[at + c])
}

/** A copy with NaN where stress does not count. */
export function whereStressCounts(structure: Structure, values: Float64Array): Float64Array {
  const { recovery } = structure.discretization
  return values.map((value, point) => (recovery.counts(point) ? value : NaN))
}

/** NaN where stress does not count. */
export function vonMisesField(structure: Structure, stress: Float64Array): Float64Array {
  const { recovery, dimension } = structure.discretization
  const field = new Float64Array(recovery.pointCount)
  for (let i = 0; i < field.length; i++) field[i] = recovery.counts(i) ? vonMises(stress, i, dimension) : NaN
  return field
}

/** The largest and the least principal stress. In 2D, those in the plane. */
export function principalStresses(stress: ArrayLike<number>, element: number, dimension: Dimension): [number, number] {
  const at = element * stressComponentCount(dimension)
  if (dimension === 2) {
    const mean = (stress[at] + stress[at + 1]) / 2
    const radius = Math.sqrt((stress[at] - mean) ** 2 + stress[at + 2] ** 2)
    return [mean + radius, mean - radius]
  }
  const mean = (stress[at] + stress[at + 1] + stress[at + 2]) / 3
  const radius = (2 / 3) * vonMises(stress, element, 3)
  const [x, y, z] = [stress[at] - mean, stress[at + 1] - mean, stress[at + 2] - mean]
  const [xy, yz, zx] = [stress[at + 3], stress[at + 4], stress[at + 5]]
  const determinant = x * y * z + 2 * xy * yz * zx - x * yz * yz - y * zx * zx - z * xy * xy
  const angle = Math.acos(Math.max(-1, Math.min(1, (4 * determinant) / radius ** 3 || 0))) / 3
  return [mean + radius * Math.cos(angle), mean + radius * Math.cos(angle + (2 * Math.PI) / 3)]
}

export const vonMisesView = (values: ArrayLike<number>, name = 'von Mises stress'): Field => ({
  name,
  quantity: 'stress',
  values: new Float32Array(values),
})

/** Von Mises stress, and the principal stresses that tell tension from compression. */
export function stressFields(structure: Structure, stress: Float64Array): Field[] {
  const field = vonMisesView(vonMisesField(structure, stress))
  const [largest, least] = [field.values.slice(), field.values.slice()]
  for (let e = 0; e < largest.length; e++) {
    if (!Number.isNaN(largest[e])) [largest[e], least[e]] = principalStresses(stress, e, structure.part.dimension)
  }
  return [
    field,
    { name: 'Largest principal stress', quantity: 'stress', values: largest },
    { name: 'Least principal stress', quantity: 'stress', values: least },
  ]
}
