import type { SparseVector } from '../../algebra/types'
import { InputError } from '../../core/errors'
import { scale, toVec3 } from '../../core/vector'
import { describeFreeMotions } from '../../fem/boundary/free-motion'
import type { LoadCase } from '../../fem/boundary/loads'
import { rigidField, rigidMotion } from '../../fem/boundary/rigid-motion'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import type { AnalysisContext } from '../analysis'
import type { SupportedSystem } from '../supported-system'

/** A nodal vector with the same value at every node. */
export function uniformField({ structure }: SupportedSystem, value: number[], factor = 1): Float64Array {
  const motion = rigidMotion([...scale(toVec3(value), factor), 0, 0, 0], [0, 0, 0])
  return rigidField(structure.discretization, () => motion)
}

/** Seen from supports that accelerate, the part feels a weight the other way. */
export function baseLoad(system: SupportedSystem, acceleration: number[], { path }: AnalysisContext): LoadCase {
  if (describeFreeMotions(system.freedom, system.structure.part.dimension)?.unsupported) {
    throw new InputError('excites the supports, but the part has none. Add one.', [...path, 'base'])
  }
  const surface = system.structure.nodalVector()
  return { surface, acceleration: uniformField(system, acceleration, -1), remote: new Map() }
}

/** Refuses a dynamic analysis in which nothing moves, and says how free or moved supports are treated. */
export function checkExcitation(
  spec: { name: string; inertiaRelief?: boolean },
  system: SupportedSystem,
  loads: LoadCase[],
  starts: boolean,
  { path }: AnalysisContext,
): void {
  const { structure, boundary, freedom } = system
  const { name, dimension } = structure.part
  const acts = (values?: Float64Array): boolean =>
    values?.some((value, i) => value !== 0 && !boundary.fixed[i]) ?? false
  if (!starts && !loads.some(({ surface, acceleration }) => acts(surface) || acts(acceleration))) {
    throw new InputError('are missing, zero, or act only on supports. Add a load, or a base excitation.', [
      ...path,
      'loads',
    ])
  }
  if (boundary.prescribed)
    structure.warn(`"${spec.name}" holds the supports at rest: their prescribed displacement is for statics.`)
  const loose = describeFreeMotions(freedom, dimension)
  if (loose && !spec.inertiaRelief) {
    structure.warn(
      `In "${spec.name}", "${name}" is free to ${loose.text}, and its displacements include that motion. ` +
        'Support it, or turn on inertiaRelief to see the deformation alone.',
    )
  }
  if (!loose && spec.inertiaRelief)
    structure.warn(`The supports hold "${name}" in every direction, so inertia relief does nothing.`)
}

/** The components of each probe's displacement, as weights on the unknowns. */
export function probeRows(model: Model, structure: Structure): Map<string, SparseVector[]> {
  const { dimension } = structure.part
  const rowsOf = ({ indices, values }: SparseVector): SparseVector[] =>
    Array.from({ length: dimension }, (_, axis) => ({
      indices: indices.map((node) => node * dimension + axis),
      values,
    }))
  return new Map([...model.probes(structure)].map(([name, weights]) => [name, rowsOf(weights)]))
}
