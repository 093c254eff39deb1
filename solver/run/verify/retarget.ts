import { violation, type Limit } from '../../optimize/measure'
import type { Bounds } from '../../optimize/progress'
import { SCHEDULE } from '../../optimize/schedule'

const { reached, waste, marginStep } = SCHEDULE.correction
/** A smaller slope is from a change of layout, and says nothing of the next step. */
const LEAST_POWER = 0.25

/** A response as the optimizer saw it, and on the exported shape. */
export interface Trial {
  seen: number
  checked: number
}

export interface Comparison extends Trial {
  limit: Limit
  target: Bounds
  /** Of earlier designs, oldest first. */
  earlier?: Trial[]
}

/**
 * The grid's error changes with the design: it is far larger for thin walls. So where an earlier design fell on the
 * other side of the aim, the target lies between the two, on logarithmic scales.
 */
function proportionalTarget(aim: number, last: Trial, earlier: Trial[]): number {
  const plain = (aim * last.seen) / last.checked
  const other = earlier.findLast(({ checked }) => (checked - aim) * (last.checked - aim) < 0)
  if (!other) return plain
  const power = Math.log(other.seen / last.seen) / Math.log(other.checked / last.checked)
  return power > LEAST_POWER && power < 1 ? last.seen * (aim / last.checked) ** power : plain
}

/** Bounds for the optimizer that should bring the exported shape just inside the limit. */
export function calibrate({ limit, target, seen, checked, earlier = [] }: Comparison, margin: number): Bounds {
  const { min, max, response } = limit
  if (response.volumeOf || limit.tighten) return target
  const room = min !== undefined && max !== undefined ? (max - min) / 2 : Infinity
  const proportional = response.scale === undefined && !response.signed && seen * checked > 0
  const moved = (bound: number | undefined, inward: number): number | undefined => {
    if (bound === undefined) return undefined
    const aim = bound + inward * Math.min(room, margin * (response.power ?? 1) * (response.scale ?? Math.abs(bound)))
    return proportional ? proportionalTarget(aim, { seen, checked }, earlier) : aim + seen - checked
  }
  return { min: moved(min, 1), max: moved(max, -1) }
}

/** New targets for another round, or nothing when one would not help. Each round leaves a wider margin.
 * `correct` mends the model first, and gives the values that the optimizer then sees. */
export function retarget(comparisons: Comparison[], round: number, correct: () => number[]): Bounds[] | undefined {
  const adjustable = comparisons.filter(({ limit }) => !limit.response.volumeOf && !limit.tighten)
  const onShape = ({ limit, checked }: Comparison): number =>
    violation(limit, checked, limit.response.scale) / (limit.response.power ?? 1)
  const onDesign = ({ limit, target, seen }: Comparison): number =>
    violation(target, seen, limit.response.scale) / (limit.response.power ?? 1)
  const missed = adjustable.filter((each) => onShape(each) > 0)
  const binding = adjustable.filter((each) => onDesign(each) > -reached)
  // Tightening a target that the optimizer already cannot reach changes nothing.
  const worthwhile =
    missed.length > 0
      ? missed.some((each) => onDesign(each) < reached || onShape(each) < onDesign(each) - reached)
      : round === 0 && binding.length > 0 && binding.every((each) => onShape(each) < -waste)
  const tightened = comparisons.filter((each) => onShape(each) > 0 && each.limit.tighten?.())
  if (!worthwhile && tightened.length === 0) return undefined
  const seen = correct()
  return comparisons.map((each, i) =>
    calibrate({ ...each, seen: seen[i] }, missed.length > 0 ? marginStep * (round + 2) : waste),
  )
}
