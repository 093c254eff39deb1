import { inverse, Matrix } from 'ml-matrix'
import { addMapped, combine, dotPairs } from '../../algebra/dense/block'
import { orthonormalize } from '../../algebra/dense/symmetric'
import type { LinearSolver } from '../../algebra/types'
import { perRevision } from '../../analysis/analysis'
import { dotProduct } from '../../core/arrays'
import { cross, subtract, type Vec3 } from '../../core/vector'
import { AXES, rigidDofs } from '../../fem/boundary/rigid-motion'
import { unknownsOf } from '../../fem/discretizations/discretization'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import { RowBasis } from '../mechanism/row-basis'
import type { Attachment } from './attachment'
import { addUniform, square } from './nodal-fields'
import type { Condition } from './reference-conditions'

/** The preconditioner's shift, as a fraction of E / size²: below the lowest mode of even a slender body. */
const SHIFT = { multigrid: 0.01, factored: 1e-6 }

/** The static answer of a free body to any load, held by its reference conditions. */
export class StaticFlexibility {
  /** Of each node, from the frame's origin. */
  readonly positions: Float64Array
  /** Unit slides, and unit turns about the frame's origin. */
  readonly rigidModes: Float64Array[]
  /** Turns the conditions' values into the rigid motion that has them. */
  private readonly toRigid: number[][]
  private readonly solver: () => LinearSolver

  constructor(
    private readonly model: Model,
    private readonly structure: Structure,
    center: Vec3,
    private readonly conditions: (Condition & { attachment: Attachment })[],
    private readonly size: number,
  ) {
    const { discretization, material, part } = structure
    const { dimension } = part
    this.positions = structure.discretization.allocate(unknownsOf(discretization))
    for (let node = 0; node < discretization.nodeCount; node++) {
      this.positions.set(subtract(discretization.nodePosition(node), center).slice(0, dimension), node * dimension)
    }
    this.rigidModes = rigidDofs(dimension).map((c) => {
      const mode = structure.discretization.allocate(this.positions.length)
      return c < 3
        ? this.linearField(AXES[c], undefined, mode)
        : this.linearField([0, 0, 0], (x) => cross(AXES[c - 3], x), mode)
    })
    this.toRigid = inverse(new Matrix(this.rigidModes.map((mode) => this.measure(mode))).transpose()).to2DArray()
    let solver: LinearSolver | undefined
    let nullSpace: Float64Array[] | undefined
    this.solver = perRevision(model, () => {
      const { stiffness } = material
      // A factorization is exact on three held unknowns, but multigrid would stall on supports so small.
      const isHeld = dimension === 2 && discretization.hasMaterialNodes
      const fixed = (): Uint8Array => (isHeld ? this.determinateUnknowns() : new Uint8Array(this.positions.length))
      solver ??= structure.resources.own(material.operators.createSolver(fixed()))
      if (!isHeld) nullSpace ??= orthonormalize(this.rigidModes.map((mode) => mode.slice()))
      const shift = discretization.hasMaterialNodes ? SHIFT.multigrid : SHIFT.factored
      solver.update({
        stiffness,
        nullSpace,
        preconditionerShift: nullSpace && stiffness.map((value) => (shift * value) / size ** 2),
      })
      return solver
    })
  }

  get direct(): boolean {
    return this.solver().direct
  }

  /** The nodal vector constant + map(x), for a linear map. It is added to `field`. */
  linearField(
    constant: ArrayLike<number>,
    map?: (x: Vec3) => Vec3,
    field = this.structure.nodalVector(),
  ): Float64Array {
    const { dimension } = this.structure.part
    addUniform(field, constant, dimension)
    const matrix = map && square(dimension, (i, j) => map(AXES[j])[i])
    if (matrix) addMapped(this.structure.vectorOps, field, [matrix], [this.positions], dimension)
    return field
  }

  /** Unknowns in the solid pads, far apart, that just stop rigid motion. */
  private determinateUnknowns(): Uint8Array {
    const fixed = new Uint8Array(this.positions.length)
    const candidates = this.conditions.flatMap(({ attachment }) => [...attachment.unknowns])
    const rowOf = (unknown: number): number[] =>
      this.rigidModes.map((mode, k) => mode[unknown] / (k < 2 ? 1 : this.size))
    const held = new RowBasis(this.rigidModes.length)
    while (held.rank < this.rigidModes.length) {
      const firmness = candidates.map((unknown) => Math.hypot(...held.remainder(rowOf(unknown))))
      const best = candidates[firmness.indexOf(firmness.reduce((a, b) => Math.max(a, b)))]
      held.add(rowOf(best), 0, 0)
      fixed[best] = 1
    }
    return fixed
  }

  private measure(displacement: Float64Array): number[] {
    return this.conditions.map(({ attachment, wrench }) => dotProduct(wrench, attachment.motion(displacement)))
  }

  /** Overwrites `forces`, and `displacement`, from which it starts. */
  solve(forces: Float64Array, displacement: Float64Array, tolerance: number): Float64Array {
    const { rigidModes, toRigid } = this
    const { vectorOps } = this.structure
    const [resultants] = dotPairs(vectorOps, forces, forces, rigidModes)
    this.conditions.forEach(({ attachment, wrench }, i) =>
      attachment.addLoad(
        wrench,
        -dotProduct(
          toRigid.map((row) => row[i]),
          resultants,
        ),
        forces,
      ),
    )
    this.model.solverIterations += this.solver().solve(forces, displacement, tolerance).iterations
    const values = this.measure(displacement)
    const weights = [1, ...toRigid.map((row) => -dotProduct(row, values))]
    combine(vectorOps, [displacement, ...rigidModes], [weights], [displacement])
    return displacement
  }
}
