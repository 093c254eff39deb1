import { maxMagnitude } from '../../core/arrays'
import type { Model } from '../../fem/model'

export interface Aggregate {
  value: number
  /** ∂value/∂valuesᵢ */
  slopes(): Float64Array
}

const FIRST_POWER = 5
const LAST_POWER = 12
/** A value above this share of the peak gains weight, and one below it loses weight. */
const HOT = 0.93
const LEARNING_RATE = 2
const FASTEST_FORGETTING = 0.1
const MOST_EMPHASIS = Math.log(300)

/** (Σ wᵢ vᵢᵖ)^(1/p) of values that are not negative, with ln w given. */
function powerNorm(values: Float64Array, emphasis: Float64Array, power: number): number {
  const peak = maxMagnitude(values)
  const cutoff = peak * 1e-15 ** (1 / power)
  let total = 0
  for (let i = 0; i < values.length; i++) {
    if (values[i] > cutoff) total += Math.exp(emphasis[i] + power * Math.log(values[i] / peak))
  }
  return peak * total ** (1 / power)
}

/**
 * A smooth stand-in for the largest of many values: a p-norm, rescaled each iteration to the true peak (Le et al. 2010).
 * A high power would see one hot spot at a time. So the power stays low, and places that stay hot gain weight instead,
 * as the multipliers of an augmented Lagrangian do.
 */
export class PeakEstimate {
  constructor(
    private readonly model: Model,
    private readonly key: string,
  ) {}

  private get tuning(): Float64Array {
    return this.model.carry(`${this.key}/peak`, 2)
  }

  private emphasis(values: Float64Array): Float64Array {
    return this.model.carry(`${this.key}/emphasis`, values.length)
  }

  adapt(values: Float64Array, maturity: number): void {
    const emphasis = this.emphasis(values)
    const peak = maxMagnitude(values)
    const power = FIRST_POWER + (LAST_POWER - FIRST_POWER) * Math.sqrt(maturity)
    for (let i = 0; peak > 0 && i < values.length; i++) {
      const gain = Math.max(-FASTEST_FORGETTING, LEARNING_RATE * (values[i] / peak - HOT))
      emphasis[i] = Math.max(0, Math.min(MOST_EMPHASIS, emphasis[i] + maturity * gain))
    }
    this.tuning.set([power, peak > 0 ? peak / powerNorm(values, emphasis, power) : 1])
  }

  of(values: Float64Array): Aggregate {
    const [power, scale] = this.tuning
    const emphasis = this.emphasis(values)
    const norm = powerNorm(values, emphasis, power)
    const slopes = (): Float64Array => {
      const all = new Float64Array(values.length)
      for (let i = 0; i < values.length; i++)
        if (values[i] > 0) all[i] = scale * Math.exp(emphasis[i] + (power - 1) * Math.log(values[i] / norm))
      return all
    }
    return { value: scale * norm, slopes }
  }
}
