import { addScaled, dotProduct, sum } from '../../core/arrays'
import type { StateRegistry } from '../../fem/state'
import { SCHEDULE } from '../schedule'
import type { Linearization, Optimizer, Subproblem } from './optimizer'

const { removal, readmission, readmissionMoveLimit, marginRate, selfWeight, worstCaseSharpness, multiplier } =
  SCHEDULE.beso

interface BesoState {
  /** For each constraint, or 0 before its first use. */
  multipliers: number[]
  /** The rankings of the last two designs, with which the next is averaged. */
  lastRanks: Float64Array
  olderRanks: Float64Array
}

/** What BESO needs to know of the elements behind its variables. */
export interface Elements {
  /** The material in each, if it is there. Zero for one that must stay. */
  volumes: Float64Array
  smooth(values: Float64Array): Float64Array
}

/** The rank above which the chosen elements hold `amount`. */
function rankHolding(ranks: Float64Array, volumes: Float64Array, amount: number): number {
  let [low, high] = [Infinity, -Infinity]
  for (const rank of ranks) [low, high] = [Math.min(low, rank), Math.max(high, rank)]
  low -= Math.abs(high - low) + 1e-300
  for (let halving = 0; halving < 80; halving++) {
    const middle = (low + high) / 2
    let held = 0
    for (let j = 0; j < ranks.length; j++) if (ranks[j] > middle) held += volumes[j]
    if (held > amount) low = middle
    else high = middle
  }
  return high
}

/**
 * Bidirectional evolutionary optimization: every element is there or not, by rank. The rank is the gain in the objective
 * plus λ times the gain in each other limit, and λ adapts to how far that limit is missed (Xu, Han and Zhao 2019).
 */
export class Beso implements Optimizer {
  private readonly state: () => BesoState

  constructor(
    registry: StateRegistry,
    private readonly elements: Elements,
  ) {
    const zeros = (): Float64Array => new Float64Array(elements.volumes.length)
    this.state = registry.declare('BESO', () => ({ multipliers: [], lastRanks: zeros(), olderRanks: zeros() }))
  }

  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const { volumes } = this.elements
    const ranks = this.rank(variables, problem)
    const present = dotProduct(variables, volumes)
    const wanted = present + this.volumeChange(present, problem)
    const voids = volumes.map((volume, j) => volume * (1 - variables[j]))
    const level = rankHolding(ranks, volumes, wanted)
    const admission = Math.max(
      level,
      rankHolding(
        ranks,
        voids,
        Math.max(wanted - present, readmission * Math.min(1, moveLimit / readmissionMoveLimit) * sum(volumes)),
      ),
    )
    const admitted = voids.reduce((total, volume, j) => total + (ranks[j] > admission ? volume : 0), 0)
    const retention = rankHolding(
      ranks,
      volumes.map((volume, j) => volume * variables[j]),
      wanted - admitted,
    )
    const chosen = variables.map((x, j) => Number(volumes[j] === 0 || ranks[j] > (x > 0.5 ? retention : admission)))
    // Smoothing and cutting again removes the single elements that would be hot spots.
    const smooth = this.elements.smooth(chosen).map((value, j) => value + chosen[j] * selfWeight)
    const cut = rankHolding(smooth, volumes, wanted)
    return smooth.map((value, j) => Number(volumes[j] === 0 || value > cut))
  }

  private volumeChange(present: number, { objectives, constraints }: Subproblem): number {
    const most = removal * present
    const bounded = (change: number): number => Math.max(-most, Math.min(most, change))
    const cap = constraints.find(({ volume, gradient }) => volume && sum(gradient) > 0)
    const room = cap ? (-cap.value * sum(this.elements.volumes)) / sum(cap.gradient) : Infinity
    if (!objectives[0].volume) return bounded(room)
    const nearest = Math.max(...constraints.filter(({ volume }) => !volume).map(({ value }) => value))
    return bounded(Math.min(room, marginRate * nearest * present))
  }

  private rank(variables: Float64Array, { objectives, constraints }: Subproblem): Float64Array {
    const { volumes } = this.elements
    const gains = new Float64Array(variables.length)
    const addGain = ({ gradient }: Linearization, weight: number): void => {
      const size = gradient.reduce((total, sensitivity, j) => total + Math.abs(sensitivity) * variables[j], 0)
      if (size > 0) addScaled(gains, -weight / size, gradient)
    }
    if (!objectives[0].volume)
      for (const objective of objectives) addGain(objective, Math.exp(worstCaseSharpness * objective.value))
    const { multipliers, lastRanks: last, olderRanks: older } = this.state()
    constraints.forEach((constraint, i) => {
      if (constraint.volume) return void (multipliers[i] = 0)
      const ratio = Math.min(1 + multiplier.rate, Math.max(1 - multiplier.rate, 1 + constraint.value))
      const before = multipliers[i] || (constraint.value > 0 ? multiplier.violated : multiplier.met)
      multipliers[i] = Math.min(multiplier.max, Math.max(multiplier.min, before * ratio))
      addGain(constraint, multipliers[i])
    })
    const fresh = this.elements.smooth(
      gains.map((gain, j) => (volumes[j] > 0 ? (gain * variables[j]) / volumes[j] : 0)),
    )

    const first = last.every((value) => value === 0)
    const ranks = first ? fresh : fresh.map((value, j) => (value + last[j] + older[j]) / 3)
    older.set(first ? ranks : last)
    last.set(ranks)
    return ranks
  }
}
