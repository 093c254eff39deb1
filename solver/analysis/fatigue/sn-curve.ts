import { InputError } from '../../core/errors'
import type { Part } from '../../fem/part'
import type { FatigueSpec } from '../../study/schema/dynamics'

/** A mean stress of this fraction of the strength, or more, fails at once. The correction stays finite beyond it. */
const LARGEST_MEAN = 0.99
/** An optimizer's grey designs pass far beyond the strength, where the correction would swamp their gradient. */
const LARGEST_EASED_MEAN = 0.7

export interface CycleDamage {
  damage: number
  byAmplitude: number
  byMean: number
}

/** A material's S-N curve, straight between its points on logarithmic axes and beyond its ends. */
export class FatigueCurve {
  readonly enduranceLimit: number
  /** Damage grows as stress to this power, on the curve's last stretch. */
  readonly exponent: number
  /** The mean stress at which no amplitude is left. */
  private readonly strength: number
  private readonly stretches: { cycles: number; stress: number; exponent: number }[]
  private readonly meanPower: number

  constructor({ material, path }: Part, correction: FatigueSpec['meanStress'] = 'goodman') {
    const missing = (key: string, remedy: string): InputError =>
      new InputError(`is missing. ${remedy}`, [...path, 'material', key])
    if (!material.fatigue)
      throw missing('fatigue', 'Give an S-N curve, as in { "curve": [[1e3, "600 MPa"], [1e6, "250 MPa"]] }.')
    const { curve, enduranceLimit = 0 } = material.fatigue
    this.enduranceLimit = enduranceLimit
    this.stretches = curve.slice(1).map(([cycles, stress], i) => ({
      cycles,
      stress,
      exponent: Math.log(cycles / curve[i][0]) / Math.log(curve[i][1] / stress),
    }))
    this.exponent = this.stretches[this.stretches.length - 1].exponent
    const key = correction === 'soderberg' ? 'yieldStrength' : 'ultimateStrength'
    const strength = correction === 'none' ? Infinity : material[key]
    if (strength === undefined)
      throw missing(key, `The ${correction} correction needs it. Give it, or set "meanStress": "none".`)
    this.strength = strength
    this.meanPower = correction === 'gerber' ? 2 : 1
  }

  /** Miner's 1/N of one cycle. A mean in compression earns no credit. `eased` leaves out the endurance limit. */
  cycle(amplitude: number, mean: number, eased: boolean): CycleDamage {
    const largest = eased ? LARGEST_EASED_MEAN : LARGEST_MEAN
    const fraction = Math.min(Math.max(mean, 0) / this.strength, largest)
    const left = 1 - (this.meanPower === 1 ? fraction : fraction * fraction)
    const reversed = amplitude / left
    if (reversed <= (eased ? 0 : this.enduranceLimit)) return { damage: 0, byAmplitude: 0, byMean: 0 }
    const { cycles, stress, exponent } =
      this.stretches.find((end) => reversed >= end.stress) ?? this.stretches[this.stretches.length - 1]
    const damage = (reversed / stress) ** exponent / cycles
    const byFraction = fraction > 0 && fraction < largest ? (this.meanPower === 1 ? 1 : 2 * fraction) / left : 0
    return {
      damage,
      byAmplitude: (exponent * damage) / amplitude,
      byMean: (exponent * damage * byFraction) / this.strength,
    }
  }
}
