import { InputError } from '../../../solver/core/errors'
import { toVec3, type Vec3 } from '../../../solver/core/vector'
import { boxMesh, cylinderMesh, prismMesh, sphereMesh } from '../../../solver/geometry/mesh/primitives'
import type { RegionShape, TriangleMesh } from '../../../solver/geometry/types'
import type { ShapeSpec } from '../../../solver/study/schema/shapes'
import type { DisplayMesh } from '../drawing/scene'
import { toDisplayMesh } from '../geometry/display-mesh'
import { memo } from '../memo'

const SAG = 0.002

function primitive(shape: ShapeSpec, thickness: number, least: number): TriangleMesh | undefined {
  const { box, cylinder, sphere, circle, polygon } = shape
  const raised = ([x, y, z = thickness]: number[]): Vec3 => [x, y, z]
  if (box) {
    const min = toVec3(box.min)
    // A box may be flat, or a line, or a point.
    return boxMesh(min, raised(box.max).map((high, axis) => Math.max(high, min[axis] + least)) as Vec3)
  }
  if (cylinder) return cylinderMesh(toVec3(cylinder.from), toVec3(cylinder.to), cylinder.radius, SAG * cylinder.radius)
  if (circle)
    return cylinderMesh(toVec3(circle.center), raised(circle.center.slice(0, 2)), circle.radius, SAG * circle.radius)
  if (sphere) return sphereMesh(toVec3(sphere.center), sphere.radius, SAG * sphere.radius)
  return polygon && prismMesh(polygon.points, toVec3(polygon.extrude ?? [0, 0, thickness]))
}

/**
 * The primitives that a shape is made of, uncombined, so that they can follow a drag. A 2D one gets `thickness`,
 * and none is thinner than `least`. Faces, files and faulty primitives are left out.
 */
export const shapeMeshes = memo(function meshes(
  shape: ShapeSpec | RegionShape,
  thickness: number,
  least: number,
): DisplayMesh[] {
  if ('mesh' in shape) return [toDisplayMesh(shape.mesh)]
  const { union, subtract, intersect } = shape as ShapeSpec
  const operands = union ?? subtract ?? intersect
  if (operands) return operands.flatMap((operand) => meshes(operand, thickness, least))
  try {
    const mesh = primitive(shape as ShapeSpec, thickness, least)
    return mesh ? [toDisplayMesh(mesh)] : []
  } catch (error) {
    if (error instanceof InputError) return []
    throw error
  }
})
