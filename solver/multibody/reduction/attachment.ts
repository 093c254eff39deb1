import { inverse, Matrix } from 'ml-matrix'
import type { SparseVector } from '../../algebra/types'
import { InputError, SolveError } from '../../core/errors'
import { add, cross, dot, norm, scale, subtract, toVec3, type Vec3 } from '../../core/vector'
import { AXES, rigidDofs } from '../../fem/boundary/rigid-motion'
import type { Discretization, MeanWeights } from '../../fem/discretizations/discretization'
import { formatPoint } from '../../fem/part'
import type { Structure } from '../../fem/structure'
import { padRadius, type Pad } from '../../study/pads'
import { formatQuantity } from '../../study/units'
import { capitalized } from '../mechanism/kinematics'
import type { Site } from '../mechanism/linkage'

/**
 * Ties a point to a set of nodes without stiffening them: it moves with their best-fitting rigid motion, and a force
 * or moment on it is spread over them in the same measure.
 */
export class Attachment {
  readonly unknowns: Int32Array
  /** One for each of the six components, over `unknowns`. */
  private readonly rows: Float64Array[]

  constructor(
    discretization: Discretization,
    { indices, values, moments }: MeanWeights,
    readonly at: Vec3,
  ) {
    const { dimension, elementSize } = discretization
    const positions = Array.from(indices, (node) => discretization.nodePosition(node))
    const centroid = positions.reduce((total, position, i) => add(total, scale(position, values[i])), [0, 0, 0])
    const arms = positions.map((position) => subtract(position, centroid))
    // A node turns the point by its weight times its arm, unless its shape function has a moment of its own.
    const levers = moments?.map((moment, n) => subtract(moment, scale(centroid, values[n]))) ?? arms
    const factors = moments ? values.map(() => 1) : values
    // The trace of inertia keeps a row of nodes, which cannot tell a turn about itself, from being singular.
    const inertia = Matrix.eye(3, 3, 1e-12 * elementSize ** 2)
    arms.forEach((arm, n) =>
      inertia.add(new Matrix(AXES.map((axis) => scale(cross(levers[n], cross(axis, arm)), factors[n])))),
    )
    const yielding = inverse(inertia).to2DArray().map(toVec3)
    this.unknowns = Int32Array.from(
      { length: indices.length * dimension },
      (_, i) => indices[Math.floor(i / dimension)] * dimension + (i % dimension),
    )
    this.rows = rigidDofs(3).map(() => new Float64Array(this.unknowns.length))
    levers.forEach((lever, n) => {
      for (let axis = 0; axis < dimension; axis++) {
        const turn = toVec3(yielding.map((row) => dot(row, cross(lever, AXES[axis]))))
        const shift = add(scale(AXES[axis], moments ? values[n] : 1), cross(turn, subtract(at, centroid)))
        ;[...shift, ...turn].forEach(
          (value, component) => (this.rows[component][n * dimension + axis] = factors[n] * value),
        )
      }
    })
  }

  /** The point's displacement and rotation. */
  motion(displacement: Float64Array): number[] {
    const { unknowns } = this
    return this.rows.map((row) => {
      let total = 0
      for (let i = 0; i < row.length; i++) total += row[i] * displacement[unknowns[i]]
      return total
    })
  }

  /** `wrench` is a force and a moment. */
  addLoad(wrench: ArrayLike<number>, factor: number, forces: Float64Array): void {
    const { unknowns } = this
    this.rows.forEach((row, component) => {
      const amount = factor * wrench[component]
      if (amount !== 0) for (let i = 0; i < row.length; i++) forces[unknowns[i]] += amount * row[i]
    })
  }
}

/** Only elements well inside the pad, since those on its rim may become void. */
function padWeights(structure: Structure, pad: Pad): SparseVector | undefined {
  const { at, axis, length } = pad
  const margin = 0.1 * structure.part.spec.elementSize
  const radius = padRadius(pad, structure.part.spec) - margin
  return structure.discretization.integrals.volumeWeights((center) => {
    const offset = subtract(center, at)
    if (length === undefined || !axis) return norm(offset) <= radius
    return Math.abs(dot(offset, axis)) <= length / 2 - margin && norm(cross(offset, axis)) <= radius
  })
}

/** Undefined for a probe at which an exported shape has no material. */
export function attach(structure: Structure, { pad, label, path, forces }: Site): Attachment | undefined {
  const { discretization, part, warn } = structure
  if (pad.region !== undefined) {
    return new Attachment(
      discretization,
      discretization.integrals.meanWeights(structure.faces.underLoad(pad.region, path)),
      pad.at,
    )
  }
  const weights = padWeights(structure, pad)
  const radius = formatQuantity(padRadius(pad, part.spec), 'length', part.units)
  if (weights) {
    if (pad.radius === undefined && path[0] !== 'probes') {
      warn(`${capitalized(label)} has no radius on "${part.name}", so ${radius} was taken. Stress there depends on it.`)
    }
    return new Attachment(discretization, weights, pad.at)
  }
  if (structure.exported) {
    if (forces) {
      const remedy = 'Allow more material or more iterations, or use smaller elements.'
      throw new SolveError(`The optimized "${part.name}" does not reach ${label}. ${remedy}`)
    }
    warn(`The exported "${part.name}" has no material at ${label}, so it follows the body's rigid motion.`)
    return undefined
  }
  throw new InputError(
    `${capitalized(label)} lies at ${formatPoint(pad.at, part.dimension)} of its part, which has no element within ` +
      `${radius}. ${part.extent}: move the point or the body's origin, or give a larger radius.`,
    path,
  )
}
