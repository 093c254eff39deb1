import { dotProduct, largestIndices, peakIndex } from '../../core/arrays'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import { highlight, perRevision, type AnalysisReport } from '../analysis'
import { whereStressCounts } from './stress'
import {
  LocalHistory,
  type DifferentiableSource,
  type GradientOf,
  type StressHistory,
  type StressSensitivity,
} from './stress-history'

const MAX_CANDIDATES = 48
/** States that differ by less than this fraction of the largest stress are taken as one. */
const ALIKE = 0.03
/** So many of the most stressed elements are searched through every state. */
const SEARCHED = 64

/** A few states that stand for all: each is the one whose stress is least like that of those before, up to its sign. */
function candidateStates({ stresses, coordinates, imaginary }: StressHistory): number[] {
  const sizes = stresses.map((stress) => dotProduct(stress, stress))
  const product = (a: number, b: number): number => {
    let [real, other] = [0, 0]
    for (let j = 0; j < sizes.length; j++) {
      const [x, y] = [coordinates[j], imaginary?.[j]]
      real += sizes[j] * (x[a] * x[b] + (y ? y[a] * y[b] : 0))
      if (y) other += sizes[j] * (x[a] * y[b] - y[a] * x[b])
    }
    return imaginary ? Math.sqrt(real * real + other * other) : Math.abs(real)
  }
  const squares = new Float64Array(coordinates[0].length).map((_, state) => product(state, state))
  const distances = squares.slice()
  const least = ALIKE ** 2 * squares[peakIndex(squares)]
  const chosen: number[] = []
  do {
    const next = peakIndex(distances)
    chosen.push(next)
    squares.forEach((square, state) => {
      distances[state] = Math.min(distances[state], square + squares[next] - 2 * product(state, next))
    })
  } while (chosen.length < MAX_CANDIDATES && distances[peakIndex(distances)] > least)
  return chosen
}

/** From the best of the candidates, uphill to the nearest peak. */
function climb(local: LocalHistory, candidates: number[]): { value: number; state: number } {
  const best = { value: -1, state: 0 }
  const improves = (state: number): boolean => {
    const value = state >= 0 && state < local.stateCount ? local.vonMises(state) : -1
    if (value <= best.value) return false
    best.value = value
    best.state = state
    return true
  }
  candidates.forEach(improves)
  for (const stride of [9, 3, 1]) while (improves(best.state + stride) || improves(best.state - stride));
  return best
}

/** The largest von Mises stress that each element sees over time or frequency. */
export class StressEnvelope {
  readonly structure: Structure
  private readonly peaks: () => { values: Float64Array; states: Int32Array }

  constructor(
    model: Model,
    private readonly source: DifferentiableSource,
  ) {
    const { structure } = source
    this.structure = structure
    this.peaks = perRevision(model, () => {
      const local = this.local()
      const candidates = candidateStates(local.history)
      const { recovery } = structure.discretization
      const [values, states] = [new Float64Array(recovery.pointCount), new Int32Array(recovery.pointCount)]
      const store = (e: number, { value, state }: { value: number; state: number }): void => {
        values[e] = value
        states[e] = state
      }
      for (let e = 0; e < values.length; e++) {
        if (e % 4096 === 0) structure.compute.interrupt()
        store(e, climb(local.atElement(e), candidates))
      }
      const felt = whereStressCounts(structure, values).map(
        (value, e) => value * structure.design.density[recovery.elementOf(e)],
      )
      for (const e of largestIndices(felt, SEARCHED)) store(e, local.atElement(e).peak())
      return { values, states }
    })
  }

  private local(): LocalHistory {
    return new LocalHistory(this.source.history(), this.structure.part.dimension)
  }

  values(): Float64Array {
    return this.peaks().values
  }

  /** Adds the gradient of Σₑ derivativeₑ · valueₑ. */
  addGradient(gradientOf: GradientOf, sensitivities: Float64Array, key: string): void {
    const [local, { states }] = [this.local(), this.peaks()]
    const found: StressSensitivity[] = []
    sensitivities.forEach(
      (sensitivity, e) =>
        sensitivity !== 0 && found.push(local.atElement(e).vonMisesSensitivity(e, states[e], sensitivity)),
    )
    this.source.addGradient(gradientOf(this.structure), found, key, gradientOf)
  }

  /** For results: the field, the state at which it peaks, and its peaks at the centres and on the surface. */
  summary(): { field: Float64Array; state: number; peaks: StressPeaks } {
    const { structure } = this
    const field = whereStressCounts(structure, this.values())
    const [local, peak] = [this.local(), peakIndex(field)]
    const candidates = candidateStates(local.history)
    const surface = structure.discretization.recovery.surfacePeak(
      field,
      (recover) => climb(local.atPoint(recover), candidates).value,
    )
    const peaks = { ...centerPeak(structure, field), surfaceVonMises: surface.value, surfaceVonMisesAt: surface.at }
    return { field, state: this.peaks().states[peak], peaks }
  }
}

export interface StressPeaks {
  /** At the centres of elements. */
  maxVonMises: number
  maxVonMisesAt: number[]
  /** Yield strength over `maxVonMises`, where the material has one. */
  safetyFactor?: number
  /** Recovered on the true surface. */
  surfaceVonMises: number
  surfaceVonMisesAt: number[]
}

export function centerPeak(
  { discretization, part }: Structure,
  field: ArrayLike<number>,
): Omit<StressPeaks, `surface${string}`> {
  const peak = peakIndex(field)
  const { yieldStrength } = part.material
  return {
    maxVonMises: field[peak],
    maxVonMisesAt: discretization.recovery.position(peak).slice(0, part.dimension),
    ...(yieldStrength && field[peak] > 0 && { safetyFactor: yieldStrength / field[peak] }),
  }
}

export const stressHighlights = (peaks: Partial<StressPeaks>): AnalysisReport<object>['highlights'] => [
  ...highlight('Peak von Mises stress', 'stress', peaks.maxVonMises),
  ...highlight('Peak stress on the surface', 'stress', peaks.surfaceVonMises),
  ...highlight('Safety factor', 'number', peaks.safetyFactor),
]
