import { add, dot, normalize, scale, vec3At, type Vec3 } from '../../../solver/core/vector'
import { inverse, rotate, toLocal } from '../geometry/pose'
import { cameraAxes, pointAlong, type Direction, type Ray } from './camera'
import { isCutAway, type SceneItem } from './scene'

export interface Hit {
  item: SceneItem
  triangle: number
  distance: number
  /** Where it is seen. */
  point: Vec3
  /** The same point and its normal in the item's own coordinates, undeformed. */
  rest: Vec3
  normal: Vec3
}

/** `right` and `up` span the plane across the ray. */
function hitItem(item: SceneItem, ray: Ray, right: Vec3, up: Vec3): Hit | undefined {
  const { mesh, pose, displacement, exaggeration = 1 } = item
  const { positions, normals, triangles } = mesh
  const origin = toLocal(pose, ray.origin)
  const [u, v, along] = [right, up, ray.direction].map((axis) => (pose ? rotate(inverse(pose.rotation), axis) : axis))
  // Seen along the ray, a triangle is hit when it covers the origin.
  const seen = new Float64Array(positions.length)
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i] - origin[0] + (displacement ? exaggeration * displacement[i] : 0)
    const y = positions[i + 1] - origin[1] + (displacement ? exaggeration * displacement[i + 1] : 0)
    const z = positions[i + 2] - origin[2] + (displacement ? exaggeration * displacement[i + 2] : 0)
    seen[i] = x * u[0] + y * u[1] + z * u[2]
    seen[i + 1] = x * v[0] + y * v[1] + z * v[2]
    seen[i + 2] = x * along[0] + y * along[1] + z * along[2]
  }
  let nearest: Hit | undefined
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t]
    const b = 3 * triangles[t + 1]
    const c = 3 * triangles[t + 2]
    const wa = seen[b] * seen[c + 1] - seen[c] * seen[b + 1]
    const wb = seen[c] * seen[a + 1] - seen[a] * seen[c + 1]
    const wc = seen[a] * seen[b + 1] - seen[b] * seen[a + 1]
    if (wa * wb < 0 || wb * wc < 0 || wa * wc < 0 || wa + wb + wc === 0) continue
    const weights = scale([wa, wb, wc], 1 / (wa + wb + wc))
    const distance = dot(weights, [seen[a + 2], seen[b + 2], seen[c + 2]])
    if (nearest && distance >= nearest.distance) continue
    const blend = (values: Float32Array): Vec3 =>
      weights.map((weight, i) => scale(vec3At(values, triangles[t + i]), weight)).reduce(add)
    const rest = blend(positions)
    if (isCutAway(item.section, rest)) continue
    nearest = {
      item,
      triangle: t / 3,
      distance,
      point: pointAlong(ray, distance),
      rest,
      normal: normalize(blend(normals)),
    }
  }
  return nearest
}

/** The nearest of the items under a ray that runs in the camera's direction. */
export function pick(items: SceneItem[], ray: Ray, camera: Direction): Hit | undefined {
  const { right, up } = cameraAxes(camera)
  const hits = items.flatMap((item) => hitItem(item, ray, right, up) ?? [])
  return hits.sort((a, b) => a.distance - b.distance)[0]
}
