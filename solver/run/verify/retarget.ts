import { violation, type Limit } from '../../optimize/measure'
import type { Bounds } from '../../optimize/progress'
import { SCHEDULE } from '../../optimize/schedule'

const { reached, waste, marginStep } = SCHEDULE.correction

export interface Comparison {
  limit: Limit
  target: Bounds
  /** The response as the optimizer saw it, and on the exported shape. */
  seen: number
  checked: number
}

/** A limit's bounds, each drawn in by a fraction of itself. */
export function inside({ min, max, response }: Limit, margin: number): Bounds {
  const room = min !== undefined && max !== undefined ? (max - min) / 2 : Infinity
  const moved = (bound: number | undefined, inward: number): number | undefined =>
    bound === undefined
      ? undefined
      : bound + inward * Math.min(room, margin * (response.power ?? 1) * (response.scale ?? Math.abs(bound)))
  return { min: moved(min, 1), max: moved(max, -1) }
}

/** Bounds for the optimizer that should bring the exported shape just inside the limit. */
function calibrate({ limit, target, seen, checked }: Comparison, margin: number): Bounds {
  const { response } = limit
  if (response.volumeOf || limit.tighten) return target
  const proportional = response.scale === undefined && !response.signed && seen * checked > 0
  const corrected = (aim: number | undefined): number | undefined =>
    aim === undefined ? undefined : proportional ? (aim * seen) / checked : aim + seen - checked
  const { min, max } = inside(limit, margin)
  return { min: corrected(min), max: corrected(max) }
}

/** New targets for another round, or nothing when one would not help. Each round leaves a wider margin. */
export function retarget(comparisons: Comparison[], round: number): Bounds[] | undefined {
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
  return comparisons.map((each) => calibrate(each, missed.length > 0 ? marginStep * (round + 2) : waste))
}
