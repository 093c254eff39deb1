import { Matrix, pseudoInverse } from 'ml-matrix'
import { add, cross, scale, subtract, toVec3, type Vec3 } from '../core/vector'
import { nodalValue, rigidField, unitMotion } from '../fem/boundary/rigid-motion'
import type { Discretization } from '../fem/discretizations/discretization'
import type { MassMatrix } from '../fem/mass-matrix'

export interface Wrench {
  force: Vec3
  moment: Vec3
}

export type NodeFilter = (node: number) => boolean

/** The sum of nodal forces, and their moment about a point. */
export function nodalResultant(
  discretization: Discretization,
  forces: Float64Array,
  about: Vec3,
  takes?: NodeFilter,
): Wrench {
  let force: Vec3 = [0, 0, 0]
  let moment: Vec3 = [0, 0, 0]
  for (let node = 0; node < discretization.nodeCount; node++) {
    if (takes && !takes(node)) continue
    const own = nodalValue(forces, node, discretization.dimension)
    force = add(force, own)
    moment = add(moment, cross(subtract(discretization.nodePosition(node), about), own))
  }
  return { force, moment }
}

/** Mass, centre of mass and inertia tensor as the mass matrix has them, of the whole mesh or of some of its nodes. */
export class MassProperties {
  readonly mass: number
  readonly center: Vec3
  /** About the centre of mass. In 2D, only zz counts. */
  readonly tensor: number[][]

  constructor(
    private readonly discretization: Discretization,
    private readonly matrix: MassMatrix,
    private readonly takes?: NodeFilter,
  ) {
    const { origin, dimension } = discretization
    const [alongX, alongY] = [0, 1].map((freedom) => this.momentum(this.unitField(freedom, origin), origin))
    this.mass = alongX.force[0]
    this.center = add(origin, scale([alongY.moment[2], -alongX.moment[2], alongX.moment[1]], 1 / this.mass))
    this.tensor = [3, 4, 5].map((freedom) =>
      dimension === 2 && freedom < 5 ? [0, 0, 0] : this.momentum(this.unitField(freedom, this.center)).moment,
    )
  }

  private unitField(freedom: number, center: Vec3): Float64Array {
    const motion = unitMotion(freedom, center)
    return rigidField(this.discretization, (node) => ((this.takes?.(node) ?? true) ? motion : undefined))
  }

  /** The resultant of M · field. */
  momentum(field: Float64Array, about = this.center): Wrench {
    return nodalResultant(this.discretization, this.matrix.times(field), about, this.takes)
  }

  /** The rigid motion with the same momentum as a nodal field. */
  meanMotion(field: Float64Array): { linear: Vec3; angular: Vec3 } {
    const { force, moment } = this.momentum(field)
    const angular = pseudoInverse(new Matrix(this.tensor), 1e-14).mmul(Matrix.columnVector(moment))
    return { linear: scale(force, 1 / this.mass), angular: toVec3(angular.to1DArray()) }
  }
}
