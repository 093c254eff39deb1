import type { Dimension } from '../../core/vector'
import type { Structure } from '../../fem/structure'
import { stressComponentCount } from '../../kernels/element-matrices'
import type { Loading } from '../loading'
import { writeVonMisesSensitivity } from './stress'

/** σ(t) = Σⱼ stressesⱼ · coordinatesⱼ(t), from modes or from unit loads. */
export interface StressHistory {
  /** Nodal vectors. */
  shapes: Float64Array[]
  /** For each shape: the stress that solid material would have at the stress points. */
  stresses: ArrayLike<number>[]
  /** For each shape: its coordinate at each instant. */
  coordinates: ArrayLike<number>[]
  /** With these, the states are frequencies and not instants: σ = real · cos θ + imaginary · sin θ over a cycle. */
  imaginary?: ArrayLike<number>[]
}

/** ∂J/∂σ in one element at one state. */
export interface StressSensitivity {
  element: number
  state: number
  /** θ, for a frequency. */
  angle: number
  sensitivity: number[]
}

/** Gives the gradient of any structure. In a mechanism, one body's stress depends on the designs of all. */
export type GradientOf = (structure: Structure) => Float64Array

/** What an analysis over time or frequency offers, so that its peak stress and its fatigue can be found and limited. */
export interface StressSource {
  structure: Structure
  loading: Loading
  history(): StressHistory
  /** gradient += Σ derivative · ∂σ/∂ρ. It is absent where stresses cannot be optimized. */
  addGradient?(gradient: Float64Array, sensitivities: StressSensitivity[], key: string, gradientOf: GradientOf): void
}

export type DifferentiableSource = StressSource & Required<Pick<StressSource, 'addGradient'>>

/** The symmetric form whose square is the von Mises stress squared. */
export function misesProduct(a: ArrayLike<number>, b: ArrayLike<number>, dimension: Dimension, i = 0, j = 0): number {
  if (dimension === 2) {
    return a[i] * b[j] + a[i + 1] * b[j + 1] - (a[i] * b[j + 1] + a[i + 1] * b[j]) / 2 + 3 * a[i + 2] * b[j + 2]
  }
  const normal = a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2]
  const traces = (a[i] + a[i + 1] + a[i + 2]) * (b[j] + b[j + 1] + b[j + 2])
  return 1.5 * normal - traces / 2 + 3 * (a[i + 3] * b[j + 3] + a[i + 4] * b[j + 4] + a[i + 5] * b[j + 5])
}

export const misesNorm = (stress: ArrayLike<number>, dimension: Dimension): number =>
  Math.sqrt(Math.max(0, misesProduct(stress, stress, dimension)))

/** ∂(von Mises)/∂σ */
export function misesDerivative(stress: ArrayLike<number>, dimension: Dimension): number[] {
  const sensitivity: number[] = []
  writeVonMisesSensitivity(stress, 0, dimension, 1, sensitivity)
  return sensitivity
}

/** The stress history at one place. It is filled anew for each, since there are many. */
export class LocalHistory {
  readonly width: number
  readonly stateCount: number
  /** The stress of each shape, one after the other. */
  readonly stresses: Float64Array
  private readonly scratch: [Float64Array, Float64Array]

  constructor(
    readonly history: StressHistory,
    readonly dimension: Dimension,
  ) {
    this.width = stressComponentCount(dimension)
    this.stateCount = history.coordinates[0].length
    this.stresses = new Float64Array(this.width * history.stresses.length)
    this.scratch = [new Float64Array(this.width), new Float64Array(this.width)]
  }

  atElement(element: number): this {
    const { width, stresses } = this
    const all = this.history.stresses
    for (let j = 0; j < all.length; j++)
      for (let c = 0; c < width; c++) stresses[j * width + c] = all[j][element * width + c]
    return this
  }

  atPoint(recover: (stress: ArrayLike<number>) => number[]): this {
    this.history.stresses.forEach((stress, j) => this.stresses.set(recover(stress), j * this.width))
    return this
  }

  stressAt(state: number, out: Float64Array, series = this.history.coordinates): Float64Array {
    const { width, stresses } = this
    for (let c = 0; c < width; c++) out[c] = 0
    for (let j = 0; j < series.length; j++) {
      const coordinate = series[j][state]
      for (let c = 0; c < width; c++) out[c] += coordinate * stresses[j * width + c]
    }
    return out
  }

  /** The von Mises stress at an instant, or its largest over the cycle at a frequency. */
  vonMises(state: number): number {
    const { dimension, history, scratch } = this
    const real = this.stressAt(state, scratch[0])
    if (!history.imaginary) return misesNorm(real, dimension)
    const other = this.stressAt(state, scratch[1], history.imaginary)
    const [a, b] = [misesProduct(real, real, dimension), misesProduct(other, other, dimension)]
    return Math.sqrt((a + b) / 2 + Math.sqrt(((a - b) / 2) ** 2 + misesProduct(real, other, dimension) ** 2))
  }

  /** The derivative of `vonMises`, times a factor. */
  vonMisesSensitivity(element: number, state: number, factor: number): StressSensitivity {
    const { dimension, history, scratch } = this
    const real = this.stressAt(state, scratch[0])
    const other = history.imaginary ? this.stressAt(state, scratch[1], history.imaginary) : scratch[1].fill(0)
    const excess = misesProduct(real, real, dimension) - misesProduct(other, other, dimension)
    const angle = Math.atan2(2 * misesProduct(real, other, dimension), excess) / 2
    const peak = real.map((value, c) => value * Math.cos(angle) + other[c] * Math.sin(angle))
    return { element, state, angle, sensitivity: misesDerivative(peak, dimension).map((value) => factor * value) }
  }

  /** The largest von Mises stress over all states. */
  peak(): { value: number; state: number } {
    const best = { value: 0, state: 0 }
    for (let state = 0; state < this.stateCount; state++) {
      const value = this.vonMises(state)
      if (value > best.value) Object.assign(best, { value, state })
    }
    return best
  }
}

/** ∂J/∂(nodal shape) of a shape whose coordinate is a real or complex series. */
export function adjointLoadOverSeries(
  structure: Structure,
  sensitivities: StressSensitivity[],
  real: ArrayLike<number>,
  imaginary?: ArrayLike<number>,
): Float64Array {
  const width = stressComponentCount(structure.part.dimension)
  const byStress = new Float64Array(width * structure.discretization.recovery.pointCount)
  for (const { element, state, angle, sensitivity } of sensitivities) {
    const weight = imaginary ? real[state] * Math.cos(angle) + imaginary[state] * Math.sin(angle) : real[state]
    for (let c = 0; c < width; c++)
      byStress[element * width + c] += weight * sensitivity[c] * structure.part.material.youngsModulus
  }
  const byDisplacement = structure.nodalVector()
  structure.material.operators.design.stressTransposed(byStress, byDisplacement)
  return byDisplacement
}

/** ∂J/∂coordinate of one shape at each state. `part` is cos for the real coordinates, and sin for the imaginary. */
export function sensitivitiesByCoordinate(
  sensitivities: StressSensitivity[],
  stress: ArrayLike<number>,
  stateCount: number,
  part = Math.cos,
): Float64Array {
  const series = new Float64Array(stateCount)
  for (const { element, state, angle, sensitivity } of sensitivities) {
    let along = 0
    for (let c = 0; c < sensitivity.length; c++) along += sensitivity[c] * stress[element * sensitivity.length + c]
    series[state] += part(angle) * along
  }
  return series
}
