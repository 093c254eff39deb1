import { peakIndex } from '../../core/arrays'
import type { Recover } from '../../fem/discretizations/discretization'
import { highlight, type Figure } from '../analysis'
import type { Loading, Peak } from '../loading'
import { whereStressCounts } from './stress'

/** A field as limits and safety factors see it. */
export interface Judged {
  value: number
  at: number[]
  point: number
  /** The field at each point that counts, not averaged. */
  pointwise: Float64Array
  /** On a verifying discretization. */
  peak?: Peak
  /** 1 for each point on the surface that was left out as singular. */
  singular?: Uint8Array
}

/**
 * On the design grid, the largest value at an element's centre. On a verifying discretization, the largest mean over
 * the stress radius on the true surface, away from what is singular. `excluded` points do not count either.
 */
export function judge(loading: Loading, field: Float64Array, excluded?: Uint8Array): Judged {
  const { recovery, dimension } = loading.structure.discretization
  const { surface } = recovery
  const peakOf = (values: Float64Array): Pick<Judged, 'value' | 'at' | 'point'> => {
    const point = peakIndex(values)
    return { value: values[point], at: recovery.position(point).slice(0, dimension), point }
  }
  if (!surface) {
    const pointwise = whereStressCounts(loading.structure, field)
    return { ...peakOf(pointwise), pointwise }
  }
  const singular = new Uint8Array(surface.pointCount)
  for (const near of loading.singular.map((samples) => surface.near(samples)))
    for (let point = 0; point < singular.length; point++) singular[point] |= near[point]
  // Of a part that is all near its supports, all counts.
  if (singular.every((isNear, point) => isNear || excluded?.[point])) singular.fill(0)
  const pointwise = field.slice(0, surface.pointCount)
  for (let point = 0; point < singular.length; point++) if (singular[point] || excluded?.[point]) pointwise[point] = NaN
  const values = surface.average(pointwise)
  return { ...peakOf(values), pointwise, singular, peak: { loading, values, kind: 'averaged' } }
}

export interface StressPeaks {
  /** What limits go by. Verified, it is the largest mean over the stress radius; else that at an element's centre. */
  maxVonMises: number
  maxVonMisesAt: number[]
  /** Yield strength over `maxVonMises`, where the material has one. */
  safetyFactor?: number
  /** At a point of the true surface. */
  surfaceVonMises: number
  surfaceVonMisesAt: number[]
  /** The largest mean around rigid supports and point or line loads, which `maxVonMises` leaves out. */
  singularVonMises?: number
  singularVonMisesAt?: number[]
  /** The largest mean at a sharp inner corner. The stress at the corner itself has no bound. */
  cornerVonMises?: number
  cornerVonMisesAt?: number[]
}

export type CenterPeaks = Omit<StressPeaks, `surface${string}`>

/** The largest of a judged field where `takes`, under a key. */
function peakWhere<Key extends string>(
  key: Key,
  { structure }: Loading,
  values: Float64Array,
  takes: Uint8Array,
): Partial<Record<Key, number> & Record<`${Key}At`, number[]>> {
  let point = -1
  for (let i = 0; i < values.length; i++) if (takes[i] && values[i] > (point < 0 ? -1 : values[point])) point = i
  if (point < 0) return {}
  const { recovery, dimension } = structure.discretization
  return { [key]: values[point], [`${key}At`]: recovery.position(point).slice(0, dimension) } as never
}

export interface StressSummary<Peaks> {
  peaks: Peaks
  figures: Figure[]
  /** The stress point of `maxVonMises`. */
  point: number
}

/** `of` names the body in the labels. `measure` gives the field's value from recovered stress, for the peak on the surface. */
export function summarizeStress(
  loading: Loading,
  field: Float64Array,
  options?: { of?: string },
): StressSummary<CenterPeaks>
export function summarizeStress(
  loading: Loading,
  field: Float64Array,
  options: { measure(recover: Recover): number },
): StressSummary<StressPeaks>
export function summarizeStress(
  loading: Loading,
  field: Float64Array,
  { of, measure }: { of?: string; measure?(recover: Recover): number } = {},
): StressSummary<Partial<StressPeaks>> {
  const { discretization, part } = loading.structure
  const { recovery } = discretization
  const { value, at, point, pointwise, peak, singular } = judge(loading, field)
  const { yieldStrength } = part.material
  const onSurface = measure && recovery.surfacePeak(pointwise, measure)
  const peaks: Partial<StressPeaks> = {
    maxVonMises: value,
    maxVonMisesAt: at,
    ...(yieldStrength && value > 0 && { safetyFactor: yieldStrength / value }),
    ...(onSurface && { surfaceVonMises: onSurface.value, surfaceVonMisesAt: onSurface.at }),
    ...(singular?.includes(1) &&
      peakWhere('singularVonMises', loading, recovery.surface!.average(field, singular), singular)),
    ...(peak && peakWhere('cornerVonMises', loading, peak.values, recovery.surface!.corners())),
  }
  const named = (label: string): string => (of ? `${label} of ${of}` : label)
  const pointPeak: Peak | undefined = peak && { loading, values: pointwise, kind: 'pointwise' }
  const figures = [
    ...highlight(named('Peak von Mises stress'), 'stress', value, { peak }),
    ...highlight('Peak stress on the surface', 'stress', onSurface?.value, { peak: pointPeak, role: 'informs' }),
    ...highlight(named('Safety factor'), 'number', peaks.safetyFactor, { peak: peak && { ...peak, power: -1 } }),
    ...highlight(named('Stress at a sharp inner corner'), 'stress', peaks.cornerVonMises, { role: 'locates' }),
    ...highlight(named('Stress left out at supports or point loads'), 'stress', peaks.singularVonMises, {
      role: 'locates',
    }),
  ]
  return { peaks, figures, point }
}
