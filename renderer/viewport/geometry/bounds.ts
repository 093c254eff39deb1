import { add, scale, vec3At, type Bounds, type Vec3 } from '../../../solver/core/vector'
import { meshBounds } from '../../../solver/geometry/mesh/measure'
import { memo } from '../memo'
import { toWorld, type Pose } from './pose'

export const centerOf = ({ min, max }: Bounds): Vec3 => scale(add(min, max), 0.5)

/** Of points with three numbers each. Undefined when there are none. */
export const boundsOf = (positions: ArrayLike<number>): Bounds | undefined =>
  positions.length === 0 ? undefined : meshBounds({ positions: Float64Array.from(positions) })

export function cornersOf({ min, max }: Bounds): Vec3[] {
  return Array.from({ length: 8 }, (_, corner) => min.map((low, i) => ((corner >> i) & 1 ? max[i] : low)) as Vec3)
}

/** To the faces, edges and corners of a cube, one of each opposite pair. */
const DIRECTIONS = Array.from({ length: 13 }, (_, i) => [1, 3, 9].map((digit) => (Math.floor(i / digit) % 3) - 1))

const outermost = memo((positions: ArrayLike<number>): Vec3[] => {
  const found = new Set<number>()
  for (const [x, y, z] of positions.length > 0 ? DIRECTIONS : []) {
    let [least, most, leastAt, mostAt] = [Infinity, -Infinity, 0, 0]
    for (let i = 0; i < positions.length; i += 3) {
      const height = x * positions[i] + y * positions[i + 1] + z * positions[i + 2]
      if (height < least) [least, leastAt] = [height, i]
      if (height > most) [most, mostAt] = [height, i]
    }
    found.add(leastAt / 3).add(mostAt / 3)
  }
  return [...found].map((vertex) => vec3At(positions, vertex))
})

/** A few outermost points of a mesh where it stands. They fit a view more closely than a box does. */
export const reachOf = ({ positions }: { positions: ArrayLike<number> }, pose?: Pose): Vec3[] =>
  outermost(positions).map((point) => toWorld(pose, point))

/** Of a mesh that has vertices, in its own coordinates. */
export const extentOf = (mesh: { positions: ArrayLike<number> }): Bounds => boundsOf(reachOf(mesh).flat()) as Bounds
