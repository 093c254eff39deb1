import { orthonormalize } from '../../algebra/dense/symmetric'
import { InputError, type StudyPath } from '../../core/errors'
import { toVec3 } from '../../core/vector'
import { describeFreeMotions } from '../../fem/boundary/free-motion'
import { rigidDofs, rigidField, shownRotation, unitMotion } from '../../fem/boundary/rigid-motion'
import { FREE_DIRECTIONS, type InertiaReliefSpec } from '../../study/schema/analysis-keys'
import { perRevision } from '../analysis'
import { MassProperties, type NodeFilter } from '../mass-properties'
import { RigidModes } from '../rigid-modes'
import type { SupportedSystem } from '../supported-system'

/** In 2D, vectors have two coordinates, and what turns is one number. */
export interface InertiaReliefResult {
  mass: number
  centerOfMass: number[]
  /** The tensor about the centre of mass. */
  inertia: number[][] | number
  /** Of the centre of mass. */
  acceleration: number[]
  angularAcceleration: number[] | number
}

function namedMotions(system: SupportedSystem, spec: InertiaReliefSpec, path: StudyPath): Float64Array[] {
  const { discretization, part } = system.structure
  const here = [...path, 'freeDirections']
  const named = [...new Set(spec.freeDirections)].map((name) => FREE_DIRECTIONS.indexOf(name))
  const absent = named.find((freedom) => !rigidDofs(part.dimension).includes(freedom))
  if (absent !== undefined) {
    throw new InputError(`has ${FREE_DIRECTIONS[absent]}, which a 2D part lacks. Use x, y and rz.`, here)
  }
  // A turn needs no pivot when the part may also slide in both directions across its axis.
  const pivoted = named.find((turn) => turn >= 3 && [0, 1, 2].some((i) => i !== turn - 3 && !named.includes(i)))
  if (pivoted !== undefined && !spec.pivot) {
    const reason = `is missing, and ${FREE_DIRECTIONS[pivoted]} needs a point to turn about. Give it.`
    throw new InputError(reason, [...path, 'pivot'])
  }
  const center = spec.pivot ? toVec3(spec.pivot) : system.freedom.points[0]
  const motions = named
    .map((freedom) => unitMotion(freedom, center))
    .map((motion) => rigidField(discretization, () => motion))
  const together = [...motions, ...system.freeMotions].map((motion) => motion.slice())
  if (orthonormalize(together, 1e-3).length === motions.length) return motions
  const free = describeFreeMotions(system.freedom, part.dimension)?.text
  throw new InputError(`does not cover all that "${part.name}" can do: ${free}. Name that too, or support it.`, here)
}

/** The motions in which inertia balances the loads, for each design. Undefined where there are none. */
export function reliefModes(
  system: SupportedSystem,
  spec: InertiaReliefSpec,
  path: StudyPath,
): (() => RigidModes) | undefined {
  const { structure, freedom, steady, model } = system
  const { part, warn } = structure
  part.requireDensity('inertia relief')
  if (!spec.freeDirections && freedom.motions.length === 0) {
    const cause = `The supports hold "${part.name}" in every direction, so inertia relief does nothing.`
    warn(`${cause} Give the analysis supports of its own, or none, or name its freeDirections.`)
    return undefined
  }
  structure.hasInertiaLoads = true
  if (freedom.motions.some((motion) => motion.includes(undefined))) {
    warn(`"${part.name}" has ${freedom.points.length} separate pieces. Inertia relief moves each free one on its own.`)
  }
  if (!spec.freeDirections) return steady.rigid
  const motions = namedMotions(system, spec, path)
  return perRevision(model, () => new RigidModes(steady.mass, motions))
}

/** The mass properties and rigid acceleration of the part, and of each piece if it has several. */
export function inertiaReliefResult(
  { structure, steady, freedom }: SupportedSystem,
  acceleration: Float64Array,
): InertiaReliefResult & { pieces?: InertiaReliefResult[] } {
  const { dimension } = structure.part
  const resultOf = (takes?: NodeFilter): InertiaReliefResult => {
    const properties = new MassProperties(structure.discretization, steady.mass, takes)
    const { linear, angular } = properties.meanMotion(acceleration)
    return {
      mass: properties.mass,
      centerOfMass: properties.center.slice(0, dimension),
      inertia: dimension === 3 ? properties.tensor : properties.tensor[2][2],
      acceleration: linear.slice(0, dimension),
      angularAcceleration: shownRotation(angular, dimension),
    }
  }
  if (freedom.points.length === 1) return resultOf()
  const pieces = freedom.points.map((_, piece) => resultOf((node) => freedom.pieceOfNode[node] === piece))
  return { ...resultOf(), pieces }
}
