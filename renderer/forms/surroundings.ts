import type { Bounds, Vec3 } from '../../solver/core/vector'
import { useStudyStore } from '../study/study-store'
import { useViewStore } from '../viewport/view-store'
import type { Surroundings } from './defaults'

/** About a hand's length, in each system's unit. */
export const HANDY_LENGTH = { SI: 0.1, mm: 100, in: 4 }

export function surroundings(): Surroundings {
  const { json, units, dimension } = useStudyStore()
  const size = HANDY_LENGTH[units]
  const all: Bounds[] = Object.values(useViewStore().partBounds)
  const extreme = (side: keyof Bounds): Vec3 =>
    [0, 1, 2].map((axis) => Math[side](...all.map((one) => one[side][axis]))) as Vec3
  const bounds: Bounds =
    all.length > 0 ? { min: extreme('min'), max: extreme('max') } : { min: [0, 0, 0], max: [size, size, size] }
  return { json, units, dimension, bounds }
}
