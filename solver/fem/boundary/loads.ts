import { Matrix, pseudoInverse } from 'ml-matrix'
import { addSparse } from '../../algebra/sparse-vectors'
import { InputError, type StudyPath } from '../../core/errors'
import { add, cross, dot, norm, normalize, scale, subtract, toVec3, vec3At, type Vec3 } from '../../core/vector'
import { fitCylinder } from '../../geometry/features/surface-samples'
import type { SurfaceSamples } from '../../geometry/types'
import type { LoadSpec } from '../../study/schema/loads'
import { unknownsOf } from '../discretizations/discretization'
import type { MassMatrix } from '../mass-matrix'
import type { Structure } from '../structure'
import { connectionNamed, type Connections } from './connections'
import type { Patch, Traction } from './patch'
import { AXES, rotationVector } from './rigid-motion'

/** The loads of one case. The force on the structure is `surface` + M · `acceleration`. */
export interface LoadCase {
  surface: Float64Array
  /** Gravity and rotation, as a nodal vector. Through the mass, they make the load depend on the design. */
  acceleration?: Float64Array
  /** The part of `surface` that enters through connections, by their names. */
  remote: Map<string, Vec3>
  /** Where point and line loads act. */
  singular?: SurfaceSamples[]
}

/** The resultant force, and the moment about `center`. */
export function resultant(patch: Patch, traction: Traction, center: Vec3): { force: Vec3; moment: Vec3 } {
  let force: Vec3 = [0, 0, 0]
  let moment: Vec3 = [0, 0, 0]
  for (let i = 0; i < patch.count; i++) {
    const position = vec3At(patch.positions, i)
    const piece = scale(traction(position, vec3At(patch.normals, i)), patch.weights[i])
    force = add(force, piece)
    moment = add(moment, cross(subtract(position, center), piece))
  }
  return { force, moment }
}

/** The traction a × r about the centroid, which has no net force. Undefined where the patch has no lever arm. */
export function momentTraction(patch: Patch, moment: Vec3): Traction | undefined {
  const about =
    (axis: Vec3): Traction =>
    (position) =>
      cross(axis, subtract(position, patch.centroid))
  const inertia = new Matrix(AXES.map((axis) => resultant(patch, about(axis), patch.centroid).moment))
  const hasArm = inertia.trace() > 1e-20 * patch.measure * dot(patch.centroid, patch.centroid)
  const axis = toVec3(pseudoInverse(inertia, 1e-10).mmul(Matrix.columnVector(moment)).to1DArray())
  const reached = toVec3(inertia.mmul(Matrix.columnVector(axis)).to1DArray())
  const carried = hasArm && norm(subtract(reached, moment)) <= 1e-6 * norm(moment)
  return carried ? about(axis) : undefined
}

/** A pressure that falls as the cosine around the loaded half of a bore. Any force along the axis is spread evenly. */
function bearingTraction(patch: Patch, force: Vec3, path: StudyPath): Traction {
  const bore = patch.kind === 'faces' ? fitCylinder(patch) : undefined
  if (!bore) throw new InputError('needs a bore or a shaft, but its region holds none. Pick one, or use a force.', path)
  const radial = subtract(force, scale(bore.axis, dot(force, bore.axis)))
  const pressure: Traction = (_, normal) =>
    Math.abs(dot(normal, bore.axis)) > 0.1 ? [0, 0, 0] : scale(normal, -Math.max(0, -dot(normal, radial)))
  const reached = dot(resultant(patch, pressure, bore.center).force, radial)
  const pressing = norm(radial) > 1e-9 * norm(force)
  if (pressing && reached <= 0) {
    throw new InputError('presses on a side of the bore that is not in its region. Take in the whole bore.', path)
  }
  const factor = pressing ? dot(radial, radial) / reached : 0
  const pressed: Traction = (position, normal) => scale(pressure(position, normal), factor)
  // Facets and part-bores leave a small remainder, which must not be lost from the total.
  const remainder = scale(subtract(force, resultant(patch, pressed, bore.center).force), 1 / patch.measure)
  return (position, normal) => add(pressed(position, normal), remainder)
}

function surfaceTractions(structure: Structure, load: LoadSpec, patch: Patch, path: StudyPath): Traction[] {
  const { force, moment, pressure, bearing } = load
  const tractions: Traction[] = []
  if (force) {
    const even = scale(toVec3(force), 1 / patch.measure)
    tractions.push(() => even)
  }
  if (moment !== undefined) {
    const traction = momentTraction(patch, rotationVector(moment, structure.part.dimension, [...path, 'moment']))
    if (!traction) {
      throw new InputError('has no lever arm: its region is a point or a line. Use a face.', [...path, 'moment'])
    }
    tractions.push(traction)
  }
  if (pressure !== undefined) {
    if (patch.kind !== 'faces') {
      throw new InputError(`needs a face, but its region holds only ${patch.kind}. Enlarge it.`, [...path, 'pressure'])
    }
    tractions.push((_, normal) => scale(normal, -pressure))
  }
  if (bearing) tractions.push(bearingTraction(patch, toVec3(bearing), [...path, 'bearing']))
  return tractions
}

/** The force on a unit of mass: g − ω × (ω × r) − α × r. */
function bodyAcceleration(structure: Structure, load: LoadSpec, path: StudyPath): (position: Vec3) => Vec3 {
  const gravity = toVec3(load.gravity ?? [0, 0])
  if (!load.rotation) return () => gravity
  const { speed, acceleration = 0 } = load.rotation
  const axis = normalize(toVec3(load.rotation.axis ?? [0, 0, 1]))
  const center = toVec3(load.rotation.center ?? [0, 0])
  const normalToPlane = axis[0] === 0 && axis[1] === 0
  if (structure.part.dimension === 2 && !normalToPlane && (axis[2] !== 0 || acceleration !== 0)) {
    const remedy = 'Turn about z, or at constant speed about an axis in the plane.'
    throw new InputError(`would load a 2D part out of its plane. ${remedy}`, [...path, 'rotation'])
  }
  return (position) => {
    const tangent = cross(axis, subtract(position, center))
    return subtract(gravity, add(scale(cross(axis, tangent), speed * speed), scale(tangent, acceleration)))
  }
}

function addRemoteLoad(connections: Connections, load: LoadSpec, path: StudyPath, loadCase: LoadCase): void {
  const point = connectionNamed(connections, load.connection as string, [...path, 'connection'])
  const moment = rotationVector(load.moment ?? 0, connections.structure.part.dimension, [...path, 'moment'])
  point.requireLever(moment, [...path, 'moment'])
  const force = toVec3(load.force ?? [0, 0])
  point.rows.forEach((row, i) => addSparse(loadCase.surface, i < 3 ? force[i] : moment[i - 3], row))
  loadCase.remote.set(point.name, add(force, loadCase.remote.get(point.name) ?? [0, 0, 0]))
}

/** `path` is that of the list of loads. Loads that `takes` turns down are left out. */
export function buildLoadCase<Load extends LoadSpec>(
  connections: Connections,
  loads: Load[],
  path: StudyPath,
  takes: (load: Load) => boolean = () => true,
): LoadCase {
  const { structure } = connections
  const { discretization } = structure
  const { dimension } = discretization
  const loadCase: LoadCase = {
    surface: structure.discretization.allocate(unknownsOf(discretization)),
    remote: new Map(),
  }
  loads.forEach((load, index) => {
    const here = [...path, index]
    if (!takes(load)) return
    if (load.connection !== undefined) return addRemoteLoad(connections, load, here, loadCase)
    if (load.region !== undefined) {
      const patch = structure.faces.underLoad(load.region, [...here, 'region'])
      if (patch.kind !== 'faces') (loadCase.singular ??= []).push(structure.part.samples(load.region, here))
      for (const traction of surfaceTractions(structure, load, patch, here)) {
        discretization.integrals.addTraction(patch, traction, loadCase.surface)
      }
      return
    }
    structure.part.requireDensity(load.gravity ? 'gravity' : 'rotation')
    structure.hasInertiaLoads = true
    const field = (loadCase.acceleration ??= structure.nodalVector())
    const accelerationAt = bodyAcceleration(structure, load, here)
    for (let node = 0; node < discretization.nodeCount; node++) {
      const value = accelerationAt(discretization.nodePosition(node))
      for (let axis = 0; axis < dimension; axis++) field[node * dimension + axis] += value[axis]
    }
  })
  return loadCase
}

/** The nodal forces of a load case on the structure's present design. Do not change them in place. */
export function nodalForces(mass: MassMatrix, { surface, acceleration }: LoadCase): Float64Array {
  if (!acceleration) return surface
  const forces = mass.times(acceleration)
  for (let i = 0; i < forces.length; i++) forces[i] += surface[i]
  return forces
}
