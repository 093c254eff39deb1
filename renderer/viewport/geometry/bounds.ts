import { add, scale, subtract, type Bounds, type Vec3 } from '../../../solver/core/vector'
import { meshBounds } from '../../../solver/geometry/measure'
import { toWorld, type Pose } from './pose'

export const centerOf = ({ min, max }: Bounds): Vec3 => scale(add(min, max), 0.5)

/** Of points with three numbers each. Undefined when there are none. */
export const boundsOf = (positions: ArrayLike<number>): Bounds | undefined =>
  positions.length === 0 ? undefined : meshBounds({ positions: Float64Array.from(positions) })

export function cornersOf({ min, max }: Bounds): Vec3[] {
  return Array.from({ length: 8 }, (_, corner) => min.map((low, i) => ((corner >> i) & 1 ? max[i] : low)) as Vec3)
}

export const unite = (all: (Bounds | undefined)[]): Bounds | undefined =>
  boundsOf(all.flatMap((bounds) => (bounds ? [...bounds.min, ...bounds.max] : [])))

const known = new WeakMap<ArrayLike<number>, Bounds | undefined>()

/** Of a mesh where it stands. Each mesh is measured once. */
export function placedBounds({ positions }: { positions: ArrayLike<number> }, pose?: Pose): Bounds | undefined {
  if (!known.has(positions)) known.set(positions, boundsOf(positions))
  const own = known.get(positions)
  return own && pose ? boundsOf(cornersOf(own).flatMap((corner) => toWorld(pose, corner))) : own
}

export const grown = ({ min, max }: Bounds, margin: number): Bounds => ({
  min: subtract(min, [margin, margin, margin]),
  max: add(max, [margin, margin, margin]),
})
