import { Matrix, pseudoInverse } from 'ml-matrix'
import { weightedSum } from '../../algebra/dense/block'
import { dotSparse, lowRankTerm, toSparse } from '../../algebra/sparse-vectors'
import type { LowRankTerm, SparseVector } from '../../algebra/types'
import { InputError, type StudyPath } from '../../core/errors'
import { add, cross, norm, scale, subtract, toVec3, type Vec3 } from '../../core/vector'
import type { PartConnectionSpec } from '../../study/schema/connections'
import type { Structure } from '../structure'
import { AXES, motionAt, nodalValue, setNodalValue, unitMotion } from './rigid-motion'

/**
 * A point that follows the rigid motion which best fits a surface. A distributing coupling fits the true surface by
 * area. A rigid one fits its nearest nodes, and a stiff penalty on what the fit leaves over keeps them in shape.
 */
export class RemotePoint {
  readonly name: string
  readonly at: Vec3
  /** From the centre of the surface to the point. */
  readonly arm: Vec3
  /** The point's x, y, z, rx, ry and rz as weights on the unknowns. Their transposes spread its forces and moments. */
  readonly rows: SparseVector[]
  readonly nodes: Int32Array
  /** Of a rigid coupling: the projector onto the rigid motions of `nodes`. */
  readonly rigidPart?: LowRankTerm
  /** Projects onto the axes about which the surface has a lever arm. */
  private readonly turnable: Matrix

  constructor(structure: Structure, spec: PartConnectionSpec, path: StudyPath) {
    const { discretization } = structure
    const { dimension, elementSize } = discretization
    const patch = structure.faces.underLoad(spec.region, [...path, 'region'])
    const rigid = spec.coupling === 'rigid'
    const nodes = (this.nodes = structure.discretization.integrals.supportNodes(patch))
    const positions = Array.from(nodes, (node) => discretization.nodePosition(node))
    const measure = rigid ? nodes.length : patch.measure
    const center = rigid ? scale(positions.reduce(add), 1 / measure) : patch.centroid
    const spread = [0, 1, 2, 3, 4, 5].map((freedom) => {
      const [motion, forces] = [unitMotion(freedom, center), structure.nodalVector()]
      if (dimension === 2 && (freedom === 3 || freedom === 4)) return forces
      if (!rigid) discretization.integrals.addTraction(patch, (position) => motionAt(motion, position), forces)
      else nodes.forEach((node, i) => setNodalValue(forces, node, dimension, motionAt(motion, positions[i])))
      return forces
    })
    const momentOf = (forces: Float64Array): Vec3 =>
      [...new Set(toSparse(forces).indices.map((index) => index / dimension))].reduce<Vec3>(
        (total, node) =>
          add(total, cross(subtract(discretization.nodePosition(node), center), nodalValue(forces, node, dimension))),
        [0, 0, 0],
      )
    const inertia = new Matrix(spread.slice(3).map(momentOf))
    const hasArm = inertia.trace() > 1e-8 * measure * elementSize ** 2
    const inverse = hasArm ? pseudoInverse(inertia, 1e-10) : Matrix.zeros(3, 3)
    this.turnable = inverse.mmul(inertia)
    this.name = spec.name
    // The default point stays where it was on the design space, whatever an exported shape has left of the surface.
    this.at = spec.at ? toVec3(spec.at) : structure.exported ? centroidOf(structure, spec, path) : patch.centroid

    const arm = (this.arm = subtract(this.at, center))
    if (norm(arm) > elementSize) for (const axis of AXES.slice(0, dimension)) this.requireLever(cross(arm, axis), path)
    const fit = (force: Vec3, moment: Vec3): number[] => [
      ...scale(force, 1 / measure),
      ...inverse.mmul(Matrix.columnVector(moment)).to1DArray(),
    ]
    const weights = [...AXES.map((axis) => fit(axis, cross(arm, axis))), ...AXES.map((axis) => fit([0, 0, 0], axis))]
    this.rows = weights.map((row, i) => toSparse(weightedSum(spread, dimension === 2 && i === 2 ? row.fill(0) : row)))
    if (!rigid) return
    const core = [...AXES.map((axis) => fit(axis, [0, 0, 0])), ...weights.slice(3)]
    this.rigidPart = lowRankTerm(spread.map(toSparse), core)[0]
  }

  /** Throws unless the surface can carry this moment. */
  requireLever(moment: Vec3, path: StudyPath): void {
    const carried = toVec3(this.turnable.mmul(Matrix.columnVector(moment)).to1DArray())
    if (norm(subtract(carried, moment)) <= 1e-6 * norm(moment)) return
    throw new InputError(`needs a lever arm, but the region of "${this.name}" is a point or a line. Use a face.`, path)
  }

  /** The six freedoms under a nodal displacement. */
  motion(displacement: ArrayLike<number>): number[] {
    return this.rows.map((row) => dotSparse(row, displacement))
  }
}

function centroidOf({ part }: Structure, { region }: PartConnectionSpec, path: StudyPath): Vec3 {
  const { positions, weights } = part.samples(region, path)
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  return toVec3([0, 1, 2].map((axis) => weights.reduce((sum, w, i) => sum + w * positions[3 * i + axis], 0) / total))
}
