import { addScaled, dotProduct, sum } from '../../core/arrays'
import type { Carry, Linearization, Optimizer, Subproblem } from './optimizer'

/** The share of the present volume that may go, and of the design space that may come back, in one iteration. */
const REMOVAL = 0.02
const READMISSION = 0.005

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
export class Evolution implements Optimizer {
  constructor(
    private readonly carry: Carry,
    private readonly elements: Elements,
  ) {}

  step(variables: Float64Array, problem: Subproblem, moveLimit: number): Float64Array {
    const { volumes } = this.elements
    const ranks = this.rank(variables, problem)
    const present = dotProduct(variables, volumes)
    const wanted = present + this.volumeChange(present, problem)
    const voids = volumes.map((volume, j) => volume * (1 - variables[j]))
    const level = rankHolding(ranks, volumes, wanted)
    const admission = Math.max(
      level,
      rankHolding(ranks, voids, Math.max(wanted - present, READMISSION * Math.min(1, moveLimit / 0.1) * sum(volumes))),
    )
    const admitted = voids.reduce((total, volume, j) => total + (ranks[j] > admission ? volume : 0), 0)
    const retention = rankHolding(
      ranks,
      volumes.map((volume, j) => volume * variables[j]),
      wanted - admitted,
    )
    const chosen = variables.map((x, j) => Number(volumes[j] === 0 || ranks[j] > (x > 0.5 ? retention : admission)))
    // Smoothing and cutting again removes the single elements that would be hot spots.
    const smooth = this.elements.smooth(chosen).map((value, j) => value + chosen[j] * 0.15)
    const cut = rankHolding(smooth, volumes, wanted)
    return smooth.map((value, j) => Number(volumes[j] === 0 || value > cut))
  }

  private volumeChange(present: number, { objectives, constraints }: Subproblem): number {
    const most = REMOVAL * present
    const bounded = (change: number): number => Math.max(-most, Math.min(most, change))
    const cap = constraints.find(({ volume, gradient }) => volume && sum(gradient) > 0)
    const room = cap ? (-cap.value * sum(this.elements.volumes)) / sum(cap.gradient) : Infinity
    if (!objectives[0].volume) return bounded(room)
    const nearest = Math.max(...constraints.filter(({ volume }) => !volume).map(({ value }) => value))
    return bounded(Math.min(room, 0.1 * nearest * present))
  }

  private rank(variables: Float64Array, { objectives, constraints }: Subproblem): Float64Array {
    const { volumes } = this.elements
    const gains = new Float64Array(variables.length)
    const addGain = ({ gradient }: Linearization, weight: number): void => {
      const size = gradient.reduce((total, slope, j) => total + Math.abs(slope) * variables[j], 0)
      if (size > 0) addScaled(gains, -weight / size, gradient)
    }
    if (!objectives[0].volume) for (const objective of objectives) addGain(objective, Math.exp(20 * objective.value))
    const multipliers = this.carry('beso/multipliers', constraints.length)
    constraints.forEach((constraint, i) => {
      if (constraint.volume) return
      const ratio = Math.min(1.1, Math.max(0.9, 1 + constraint.value))
      multipliers[i] = Math.min(20, Math.max(1e-3, (multipliers[i] || (constraint.value > 0 ? 10 : 0.1)) * ratio))
      addGain(constraint, multipliers[i])
    })
    const fresh = this.elements.smooth(
      gains.map((gain, j) => (volumes[j] > 0 ? (gain * variables[j]) / volumes[j] : 0)),
    )
    const [last, older] = ['last', 'older'].map((key) => this.carry(`beso/${key}`, variables.length))
    const first = last.every((value) => value === 0)
    const ranks = first ? fresh : fresh.map((value, j) => (value + last[j] + older[j]) / 3)
    older.set(first ? ranks : last)
    last.set(ranks)
    return ranks
  }
}
