import { add, cross, dot, normalize, scale, subtract, type Vec3 } from '../../../solver/core/vector'

export type Quaternion = [x: number, y: number, z: number, w: number]

export interface Pose {
  position: Vec3
  rotation: Quaternion
}

export const AT_REST: Pose = { position: [0, 0, 0], rotation: [0, 0, 0, 1] }

export function rotate([x, y, z, w]: Quaternion, vector: Vec3): Vec3 {
  const twice = scale(cross([x, y, z], vector), 2)
  return add(add(vector, scale(twice, w)), cross([x, y, z], twice))
}

export const inverse = ([x, y, z, w]: Quaternion): Quaternion => [-x, -y, -z, w]

export const toWorld = (pose: Pose | undefined, point: Vec3): Vec3 =>
  pose ? add(pose.position, rotate(pose.rotation, point)) : point

export const toLocal = (pose: Pose | undefined, point: Vec3): Vec3 =>
  pose ? rotate(inverse(pose.rotation), subtract(point, pose.position)) : point

export function turnAbout(axis: Vec3, angle: number): Quaternion {
  return [...scale(normalize(axis), Math.sin(angle / 2)), Math.cos(angle / 2)]
}

/** What moves everything that stood at `from` to `to`. */
export function poseBetween(from: Pose, to: Pose): Pose {
  const [ax, ay, az, aw] = to.rotation
  const [bx, by, bz, bw] = inverse(from.rotation)
  const [a, b]: Vec3[] = [
    [ax, ay, az],
    [bx, by, bz],
  ]
  const rotation: Quaternion = [...add(add(scale(b, aw), scale(a, bw)), cross(a, b)), aw * bw - dot(a, b)]
  return { position: subtract(to.position, rotate(rotation, from.position)), rotation }
}
