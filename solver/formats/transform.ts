import { cross, dot, norm, normalize, subtract, type Vec3 } from '../core/vector'

/** Where the three axes and the origin go. */
export interface Transform {
  axes: [Vec3, Vec3, Vec3]
  origin: Vec3
}

export function scaling(x: number, y = x, z = x): Transform {
  return {
    axes: [
      [x, 0, 0],
      [0, y, 0],
      [0, 0, z],
    ],
    origin: [0, 0, 0],
  }
}

export const IDENTITY = scaling(1)

export const translation = (origin: Vec3): Transform => ({ ...IDENTITY, origin })

export function transformVector({ axes: [u, v, w] }: Transform, [x, y, z]: Vec3): Vec3 {
  return [u[0] * x + v[0] * y + w[0] * z, u[1] * x + v[1] * y + w[1] * z, u[2] * x + v[2] * y + w[2] * z]
}

export function transformPoint(transform: Transform, point: Vec3): Vec3 {
  const [x, y, z] = transformVector(transform, point)
  return [x + transform.origin[0], y + transform.origin[1], z + transform.origin[2]]
}

/** The last one acts first. */
export function compose(...transforms: Transform[]): Transform {
  return transforms.reduce((outer, { axes: [u, v, w], origin }) => ({
    axes: [transformVector(outer, u), transformVector(outer, v), transformVector(outer, w)],
    origin: transformPoint(outer, origin),
  }))
}

export const isMirroring = ({ axes: [u, v, w] }: Transform): boolean => dot(cross(u, v), w) < 0

export const radians = (degrees: number): number => (degrees * Math.PI) / 180

/** By the right-hand rule, about the line through `center`. */
export function rotation(axis: Vec3, angle: number, center: Vec3 = [0, 0, 0]): Transform {
  const [x, y, z] = normalize(axis)
  const [c, s, t] = [Math.cos(angle), Math.sin(angle), 1 - Math.cos(angle)]
  const axes: Transform['axes'] = [
    [t * x * x + c, t * x * y + s * z, t * x * z - s * y],
    [t * x * y - s * z, t * y * y + c, t * y * z + s * x],
    [t * x * z + s * y, t * y * z - s * x, t * z * z + c],
  ]
  return { axes, origin: subtract(center, transformVector({ axes, origin: center }, center)) }
}

/** The right-handed frame with this z axis whose x axis leans towards `towardsX`, if the two differ in direction. */
export function frameAbout(origin: Vec3, z: Vec3, towardsX: Vec3): Transform | undefined {
  const y = cross(z, towardsX)
  if (!(norm(y) > 1e-12 * norm(z) * norm(towardsX))) return undefined
  return { axes: [normalize(cross(y, z)), normalize(y), normalize(z)], origin }
}
