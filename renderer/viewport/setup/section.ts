import type { Bounds } from '../../../solver/core/vector'
import type { Section } from '../drawing/scene'
import { memo } from '../memo'

/** A section plane as the user sets it. `fraction` runs from the low end of the parts to the high one. */
export type Cut = Omit<Section, 'offset'> & { fraction: number }

/** Kept off the very ends, and off the round places where faces lie, since a plane in a face has no clear inside. */
const placed = memo(({ axis, flipped, fraction }: Cut, low: number, high: number): Section => {
  return { axis, flipped, offset: low + (high - low) * (0.9997 * fraction + 0.00017) }
})

export const sectionOf = (cut?: Cut, bounds?: Bounds): Section | undefined =>
  cut && bounds && placed(cut, bounds.min[cut.axis], bounds.max[cut.axis])
