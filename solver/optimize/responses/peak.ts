import type { Model } from '../../model/model'

export interface Aggregate {
  value: number
  /** ∂value/∂valuesᵢ */
  slopes(): Float64Array
}

const FIRST_POWER = 8
const LAST_POWER = 24

/** (Σ vᵢᵖ)^(1/p) of values that are not negative, and the largest of them. */
function powerNorm(values: Float64Array, power: number): { norm: number; peak: number } {
  let peak = 0
  for (let i = 0; i < values.length; i++) if (values[i] > peak) peak = values[i]
  const cutoff = peak * 1e-12 ** (1 / power)
  let total = 0
  for (let i = 0; i < values.length; i++) if (values[i] > cutoff) total += (values[i] / peak) ** power
  return { norm: peak * total ** (1 / power), peak }
}

/**
 * A smooth stand-in for the largest of many values: a p-norm, rescaled each iteration to the true peak
 * (Le et al. 2010). The power rises over the run, so that the layout forms before the hot spots are evened out.
 */
export class PeakEstimate {
  constructor(
    private readonly model: Model,
    private readonly key: string,
  ) {}

  private get tuning(): Float64Array {
    return this.model.carry(`${this.key}/peak`, 2)
  }

  adapt(values: Float64Array, maturity: number): void {
    const { tuning } = this
    const power = FIRST_POWER + (LAST_POWER - FIRST_POWER) * maturity ** 2
    const { norm, peak } = powerNorm(values, power)
    const scale = peak > 0 ? peak / norm : 1
    // Following the peak only half-way keeps two hot spots from trading places every iteration.
    tuning[1] = tuning[0] === power ? (tuning[1] + scale) / 2 : scale
    tuning[0] = power
  }

  of(values: Float64Array): Aggregate {
    const [power, scale] = this.tuning
    const { norm } = powerNorm(values, power)
    const cutoff = norm * 1e-12 ** (1 / power)
    return {
      value: scale * norm,
      slopes: () => values.map((value) => (value > cutoff ? scale * (value / norm) ** (power - 1) : 0)),
    }
  }
}
