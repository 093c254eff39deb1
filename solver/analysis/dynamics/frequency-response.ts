import { LuDecomposition, Matrix } from 'ml-matrix'
import { SolveError } from '../../core/errors'
import { formatNumber } from '../../study/units'
import type { ReducedModel, ReducedSensitivities } from './modal-basis'

export interface ComplexVector {
  real: number[]
  imaginary: number[]
}

export const magnitude = ({ real, imaginary }: ComplexVector): number => Math.hypot(...real, ...imaginary)

export const multiplyRows = (rows: number[][], { real, imaginary }: ComplexVector): ComplexVector => {
  const times = (vector: number[]): number[] => rows.map((row) => row.reduce((sum, x, j) => sum + x * vector[j], 0))
  return { real: times(real), imaginary: times(imaginary) }
}

/** The steady motion z e^(iωt) of a reduced model: (Ω² − ω² + iωC) z = F h. */
export class FrequencyResponse {
  readonly coordinates: ComplexVector
  private readonly circular: number

  constructor(
    private readonly model: ReducedModel,
    private readonly coupled: boolean,
    readonly frequency: number,
    /** h: the complex factor of each load case. */
    readonly factors: ComplexVector,
  ) {
    this.circular = 2 * Math.PI * frequency
    this.coordinates = this.solve(multiplyRows(model.loads, factors))
    if (Number.isFinite(magnitude(this.coordinates))) return
    throw new SolveError(
      `The response at ${formatNumber(frequency)} Hz has no bound. Add damping, or leave out that frequency.`,
    )
  }

  private solve({ real, imaginary }: ComplexVector): ComplexVector {
    const { eigenvalues, damping } = this.model
    const elastic = eigenvalues.map((value) => value - this.circular ** 2)
    if (!this.coupled) {
      const viscous = damping.diag().map((value) => value * this.circular)
      const square = elastic.map((value, j) => value ** 2 + viscous[j] ** 2)
      return {
        real: square.map((size, j) => (real[j] * elastic[j] + imaginary[j] * viscous[j]) / size),
        imaginary: square.map((size, j) => (imaginary[j] * elastic[j] - real[j] * viscous[j]) / size),
      }
    }
    const count = elastic.length
    const viscous = Matrix.mul(damping, this.circular)
    const whole = Matrix.diag([...elastic, ...elastic])
      .setSubMatrix(viscous, count, 0)
      .setSubMatrix(viscous.neg(), 0, count)
    const factored = new LuDecomposition(whole)
    const load = Matrix.columnVector([...real, ...imaginary])
    const solution = (factored.isSingular() ? load.fill(NaN) : factored.solve(load)).to1DArray()
    return { real: solution.slice(0, count), imaginary: solution.slice(count) }
  }

  /** Adds the sensitivities of J, given ∂J/∂(real z) and ∂J/∂(imaginary z). The matrix is symmetric, so it gives the adjoint too. */
  addSensitivities(sensitivities: ReducedSensitivities, byCoordinates: ComplexVector): void {
    const adjoint = this.solve({ real: byCoordinates.real, imaginary: byCoordinates.imaginary.map((value) => -value) })
    const { real, imaginary } = this.coordinates
    adjoint.real.forEach((a, i) => {
      const b = adjoint.imaginary[i]
      real.forEach((x, j) => {
        sensitivities.stiffness.set(i, j, sensitivities.stiffness.get(i, j) - (a * x - b * imaginary[j]))
        sensitivities.damping.set(i, j, sensitivities.damping.get(i, j) + this.circular * (a * imaginary[j] + b * x))
      })
      this.factors.real.forEach((x, k) => (sensitivities.loads[i][k] += a * x - b * this.factors.imaginary[k]))
    })
  }
}

/** Where a function with one peak between two points has it, by golden sections. */
export function peakBetween(low: number, high: number, value: (x: number) => number): number {
  const fraction = (3 - Math.sqrt(5)) / 2
  let inner = low + fraction * (high - low)
  let best = value(inner)
  for (let step = 0; step < 30; step++) {
    const upper = high - inner > inner - low
    const trial = inner + fraction * ((upper ? high : low) - inner)
    const reached = value(trial)
    if (reached > best) [low, high, inner, best] = upper ? [inner, high, trial, reached] : [low, inner, trial, reached]
    else [low, high] = upper ? [low, trial] : [trial, high]
  }
  return inner
}
