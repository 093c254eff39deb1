import type { Dimension } from '../../core/vector'
import {
  LocalHistory,
  misesDerivative,
  misesNorm,
  misesProduct,
  type StressHistory,
  type StressSensitivity,
} from '../stress/stress-history'
import { rainflow, type Cycle } from './rainflow'
import type { CycleDamage, FatigueCurve } from './sn-curve'

export interface CountedCycle extends Cycle, CycleDamage {
  /** The von Mises stress of half the change between its ends. */
  amplitude: number
  /** The sum of the normal stresses midway between its ends (Sines). */
  mean: number
}

/** A further direction is counted when the stress swings along it by this fraction of the first. */
const SECOND_DIRECTION = 0.3
const MAX_DIRECTIONS = 3

/**
 * The instants at which a stress could turn back. With one coordinate that varies, they are its reversals, and every
 * place has the same cycles between them.
 */
function decisiveInstants(
  { coordinates }: StressHistory,
  repeating: boolean,
): { instants: number[]; shared?: Cycle[] } {
  const varying = coordinates.filter((series) => Array.prototype.some.call(series, (value) => value !== series[0]))
  if (varying.length > 1) return { instants: Array.from(varying[0], (_, now) => now) }
  const series = varying[0] ?? [0]
  const instants = [...new Set(rainflow(series, false).flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b)
  return {
    instants,
    shared: rainflow(
      instants.map((now) => series[now]),
      repeating,
    ),
  }
}

interface Count {
  cycles: CountedCycle[]
  damage: number
}

/**
 * Counts the cycles at one place after another. Reversals are found along the direction
 * in which the stress swings furthest, so torsion counts as bending does. Where it also swings across that, so are
 * those, and the worst direction stands. Under proportional loads this is rainflow on the signed von Mises stress.
 */
export class CycleCounter {
  readonly local: LocalHistory
  private readonly instants: number[]
  private readonly shared?: Cycle[]
  private readonly scratch: Float64Array
  private readonly path: Float64Array
  private readonly left: Float64Array
  private readonly signal: Float64Array

  constructor(
    history: StressHistory,
    private readonly dimension: Dimension,
    private readonly curve: FatigueCurve,
    private readonly repeating: boolean,
    /**
     * With the damage that one pass may do, this counts for an optimizer, which cannot follow the jump at an endurance
     * limit. It gives the lesser of two measures that are each safe: the damage without the limit, and that of the
     * largest cycle, scaled so that it reaches what is allowed at the limit.
     */
    private readonly allowed?: number,
  ) {
    this.local = new LocalHistory(history, dimension)
    const { instants, shared } = decisiveInstants(history, repeating)
    this.instants = instants
    this.shared = shared
    this.scratch = new Float64Array(this.local.width)
    this.signal = new Float64Array(this.instants.length)
    this.path = new Float64Array(this.instants.length * this.local.width)
    this.left = this.path.slice()
  }

  /** The point of the path that is furthest from another, and the step to it. */
  private furthest(points: Float64Array, from: number): { index: number; chord: Float64Array } {
    const { dimension } = this
    const { width } = this.local
    let [index, most] = [from, -Infinity]
    for (let i = 0; i < this.instants.length; i++) {
      const square = misesProduct(points, points, dimension, i * width, i * width)
      const distance = square - 2 * misesProduct(points, points, dimension, i * width, from * width)
      if (distance > most) [index, most] = [i, distance]
    }
    const chord = points.slice(index * width, (index + 1) * width)
    for (let c = 0; c < width; c++) chord[c] -= points[from * width + c]
    return { index, chord }
  }

  private weigh(found: Cycle[]): Count {
    const { path, dimension, scratch: half } = this
    const { width } = this.local
    const cycles = found.map(({ from, to, count }) => {
      let mean = 0
      for (let c = 0; c < width; c++) half[c] = (path[to * width + c] - path[from * width + c]) / 2
      for (let c = 0; c < dimension; c++) mean += path[from * width + c] + half[c]
      const amplitude = misesNorm(half, dimension)
      const { damage, byAmplitude, byMean } = this.curve.cycle(amplitude, mean, this.allowed !== undefined)
      return { from: this.instants[from], to: this.instants[to], count, amplitude, mean, damage, byAmplitude, byMean }
    })
    return { cycles, damage: cycles.reduce((total, cycle) => total + cycle.count * cycle.damage, 0) }
  }

  private worstDirection(): Count {
    const { path, left, signal, dimension } = this
    const { width } = this.local
    left.set(path)
    let worst: Count = { cycles: [], damage: 0 }
    for (let direction = 0, first = 0; direction < MAX_DIRECTIONS; direction++) {
      const { chord } = this.furthest(left, this.furthest(left, 0).index)
      const length = misesNorm(chord, dimension)
      if (length <= SECOND_DIRECTION * first) break
      first ||= length
      for (let i = 0; i < signal.length; i++) {
        signal[i] = misesProduct(left, chord, dimension, i * width) / length
        for (let c = 0; c < width; c++) left[i * width + c] -= (signal[i] * chord[c]) / length
      }
      const own = this.weigh(rainflow(signal, this.repeating))
      if (direction === 0 || own.damage > worst.damage) worst = own
    }
    return worst
  }

  /** The cycles at the place that `local` is at, and their damage in one pass of the history. */
  count(): Count {
    const { local, path, instants, scratch, allowed, curve } = this
    for (let i = 0; i < instants.length; i++) {
      local.stressAt(instants[i], scratch)
      for (let c = 0; c < scratch.length; c++) path[i * scratch.length + c] = scratch[c]
    }
    const whole = this.shared ? this.weigh(this.shared) : this.worstDirection()
    if (whole.damage === 0 || allowed === undefined || curve.enduranceLimit === 0) return whole
    const largest = whole.cycles.reduce((a, b) => (b.damage > a.damage ? b : a))
    const count = allowed / curve.cycle(curve.enduranceLimit, 0, true).damage
    return count * largest.damage < whole.damage
      ? { cycles: [{ ...largest, count }], damage: count * largest.damage }
      : whole
  }

  /** factor · ∂damage/∂σ at the ends of the cycles that matter in an element. */
  sensitivities(element: number, factor: number): StressSensitivity[] {
    const { local, dimension } = this
    local.atElement(element)
    const { cycles, damage } = this.count()
    return cycles
      .filter((cycle) => cycle.damage > 1e-6 * damage)
      .flatMap(({ from, to, count, byAmplitude, byMean }) => {
        const [start, end] = [from, to].map((now) => local.stressAt(now, new Float64Array(local.width)))
        const along = misesDerivative(
          end.map((value, c) => value - start[c]),
          dimension,
        )
        const sensitivityAt = (sign: number): number[] =>
          along.map((value, c) => (factor * count * (sign * byAmplitude * value + (c < dimension ? byMean : 0))) / 2)
        return [
          { element, state: from, angle: 0, sensitivity: sensitivityAt(-1) },
          { element, state: to, angle: 0, sensitivity: sensitivityAt(1) },
        ]
      })
  }
}
