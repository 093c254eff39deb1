import { maxMagnitude } from '../../core/arrays'
import type { Model } from '../../fem/model'
import { SCHEDULE } from '../schedule'
import type { Continuation } from './response'

export interface Aggregate {
  value: number
  /** ∂value/∂valuesᵢ */
  sensitivities(): Float64Array
}

const { firstExponent, lastExponent, hot, learningRate, maxForgetting, maxWeight } = SCHEDULE.pNorm
const MAX_LOG_WEIGHT = Math.log(maxWeight)

interface AggregateState {
  exponent: number
  /** Brings the norm to the true peak. */
  scale: number
  logWeights: Float64Array
}

/** (Σ wᵢ vᵢᵖ)^(1/p) of values that are not negative, with ln w given. */
function pNorm(values: Float64Array, logWeights: Float64Array, exponent: number): number {
  const peak = maxMagnitude(values)
  const cutoff = peak * 1e-15 ** (1 / exponent)
  let total = 0
  for (let i = 0; i < values.length; i++) {
    if (values[i] > cutoff) total += Math.exp(logWeights[i] + exponent * Math.log(values[i] / peak))
  }
  return peak * total ** (1 / exponent)
}

/**
 * A smooth stand-in for the largest of many values: a p-norm, rescaled each iteration to the true peak (Le et al. 2010).
 * Places that stay hot gain weight, as the multipliers of an augmented Lagrangian do.
 */
export class PNormAggregate {
  private readonly state: () => AggregateState

  constructor(model: Model, name: string) {
    this.state = model.state.declarePerRealization(`p-norm of ${name}`, () => ({
      exponent: 0,
      scale: 0,
      logWeights: new Float64Array(),
    }))
  }

  /** Weights mean nothing once the values are others, as when more modes or time steps are taken. */
  private stateFor({ length }: Float64Array): AggregateState {
    const state = this.state()
    if (state.logWeights.length !== length) state.logWeights = new Float64Array(length)
    return state
  }

  adapt(values: Float64Array, { progress }: Continuation): void {
    const state = this.stateFor(values)
    const { logWeights } = state
    const peak = maxMagnitude(values)
    for (let i = 0; peak > 0 && i < values.length; i++) {
      const gain = Math.max(-maxForgetting, learningRate * (values[i] / peak - hot))
      logWeights[i] = Math.max(0, Math.min(MAX_LOG_WEIGHT, logWeights[i] + progress * gain))
    }
    state.exponent = firstExponent + (lastExponent - firstExponent) * Math.sqrt(progress)
    state.scale = peak > 0 ? peak / pNorm(values, logWeights, state.exponent) : 1
  }

  of(values: Float64Array): Aggregate {
    const { exponent, scale, logWeights } = this.stateFor(values)
    const norm = pNorm(values, logWeights, exponent)
    const sensitivities = (): Float64Array => {
      const all = new Float64Array(values.length)
      for (let i = 0; i < values.length; i++)
        if (values[i] > 0) all[i] = scale * Math.exp(logWeights[i] + (exponent - 1) * Math.log(values[i] / norm))
      return all
    }
    return { value: scale * norm, sensitivities }
  }
}
