import { dotProduct } from '../../core/arrays'
import type { Equilibrium } from './equilibrium'

export interface PathPoint {
  /** The fraction of the load. */
  load: number
  displacement: Float64Array
}

const MIN_STEP = 1e-4
const ROUGH_STEP = 0.05
const NEWTON_ITERATIONS = 30
/** A step may depart this much from the mean of its two tangents. One that snaps through departs far more. */
const MAX_PATH_CURVATURE = 0.1

/**
 * Raises the load from 0 to 1 in steps of at most 1/`steps`, along a path that is smooth and stable throughout.
 * The last point has a load under 1 if there is no such path. `maySnap` asks only for stable points, and gives up sooner.
 */
export function followLoadPath(equilibrium: Equilibrium, steps: number, maySnap = false): PathPoint[] {
  const path: PathPoint[] = [{ load: 0, displacement: new Float64Array(equilibrium.forces.length) }]
  if (!equilibrium.factor(path[0].displacement, 'exact')) return path
  let rate = equilibrium.rate()
  for (let size = 1 / steps; size >= (maySnap ? ROUGH_STEP : MIN_STEP) / steps;) {
    const from = path[path.length - 1]
    if (from.load === 1) break
    const load = from.load + size > 1 - 1e-9 ? 1 : from.load + size
    const step = load - from.load
    const displacement = from.displacement.map((value, i) => value + step * rate[i])
    if (equilibrium.iterateNewton(displacement, load, NEWTON_ITERATIONS)) {
      const reached = equilibrium.rate()
      const moved = displacement.map((value, i) => value - from.displacement[i])
      const departure = moved.map((value, i) => value - (step * (rate[i] + reached[i])) / 2)
      const curving = Math.sqrt(dotProduct(departure, departure) / dotProduct(moved, moved))
      if (maySnap || curving <= MAX_PATH_CURVATURE) {
        path.push({ load, displacement })
        rate = reached
        if (maySnap || curving < MAX_PATH_CURVATURE / 4) size = Math.min(2 * size, 1 / steps)
        continue
      }
    }
    size = step / 2
  }
  return path
}
