import { weightedSum } from '../../algebra/dense/block'
import { dotProduct, largestIndices, peakIndex } from '../../core/arrays'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import { perRevision } from '../analysis'
import type { Loading } from '../loading'
import { whereStressCounts } from './stress'
import {
  LocalHistory,
  type DifferentiableSource,
  type GradientOf,
  type StressHistory,
  type StressSensitivity,
} from './stress-history'
import { summarizeStress, type StressPeaks, type StressSummary } from './stress-peaks'

const MAX_CANDIDATES = 48
/** States that differ by less than this fraction of the largest stress are taken as one. */
const ALIKE = 0.03
/** So many of the most stressed elements are searched through every state. */
const SEARCHED = 64
const GOVERNING = 4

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

/** The states of a history that a verifying mesh is refined for. */
export function governingStates(history: StressHistory): Float64Array[] {
  const { shapes, coordinates, imaginary } = history
  return candidateStates(history)
    .slice(0, GOVERNING)
    .flatMap((state) =>
      (imaginary ? [coordinates, imaginary] : [coordinates]).map((all) =>
        weightedSum(
          shapes,
          all.map((series) => series[state]),
        ),
      ),
    )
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
  readonly loading: Loading
  private readonly peaks: () => { values: Float64Array; states: Int32Array }

  constructor(
    model: Model,
    private readonly source: DifferentiableSource,
  ) {
    const { structure } = source
    this.structure = structure
    this.loading = source.loading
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

  /** For results: the field, its peaks, and the state at which it has the one that counts. */
  summary(): StressSummary<StressPeaks> & { field: Float64Array; state: number } {
    const field = whereStressCounts(this.structure, this.values())
    const local = this.local()
    const candidates = candidateStates(local.history)
    const summary = summarizeStress(this.loading, field, {
      measure: (recover) => climb(local.atPoint(recover), candidates).value,
    })
    return { ...summary, field, state: this.peaks().states[summary.point] }
  }
}
