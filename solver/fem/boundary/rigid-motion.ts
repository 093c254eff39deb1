import { InputError, type StudyPath } from '../../core/errors'
import { add, cross, subtract, toVec3, type Dimension, type Vec3 } from '../../core/vector'
import { unknownsOf, type Discretization } from '../discretizations/discretization'

/** The displacement translation + rotation × (x − center). */
export interface RigidMotion {
  translation: Vec3
  rotation: Vec3
  center: Vec3
}

export const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** Of the six freedoms x, y, z, rx, ry, rz, those that a part has. */
export const rigidDofs = (dimension: Dimension): number[] => (dimension === 3 ? [0, 1, 2, 3, 4, 5] : [0, 1, 5])

/** From the amounts of the six freedoms. */
export function rigidMotion(amounts: ArrayLike<number>, center: Vec3): RigidMotion {
  return { translation: toVec3(amounts), rotation: [amounts[3], amounts[4], amounts[5]], center }
}

export const unitMotion = (freedom: number, center: Vec3): RigidMotion =>
  rigidMotion(
    Array.from({ length: 6 }, (_, i) => Number(i === freedom)),
    center,
  )

export const motionAt = ({ translation, rotation, center }: RigidMotion, position: Vec3): Vec3 =>
  add(translation, cross(rotation, subtract(position, center)))

export function nodalValue(vector: ArrayLike<number>, node: number, dimension: Dimension): Vec3 {
  const first = node * dimension
  return [vector[first], vector[first + 1], dimension === 3 ? vector[first + 2] : 0]
}

export function setNodalValue(vector: Float64Array, node: number, dimension: Dimension, value: Vec3): void {
  for (let axis = 0; axis < dimension; axis++) vector[node * dimension + axis] = value[axis]
}

/** A nodal vector in which each node follows its rigid motion, or stays at rest if it has none. */
export function rigidField(
  discretization: Discretization,
  motionOf: (node: number) => RigidMotion | undefined,
): Float64Array {
  const field = new Float64Array(unknownsOf(discretization))
  for (let node = 0; node < discretization.nodeCount; node++) {
    const motion = motionOf(node)
    if (motion)
      setNodalValue(field, node, discretization.dimension, motionAt(motion, discretization.nodePosition(node)))
  }
  return field
}

/** A moment or a rotation as a study gives it: one number is about z. */
export function rotationVector(given: number | number[], dimension: Dimension, path: StudyPath): Vec3 {
  const vector: Vec3 = typeof given === 'number' ? [0, 0, given] : toVec3(given)
  if (dimension === 3 || (vector[0] === 0 && vector[1] === 0)) return vector
  throw new InputError('would bend a 2D part out of its plane. Give one number, about z.', path)
}

/** As results show it: in 2D, only the component about z. */
export const shownRotation = (vector: Vec3, dimension: Dimension): number[] | number =>
  dimension === 3 ? vector : vector[2]
