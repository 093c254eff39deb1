import { createLinearSolver } from '../algebra/linear-solver'
import type { ElasticSystem } from '../algebra/eigen/modes'
import { orthonormalize } from '../algebra/dense/symmetric'
import type { LinearSolver } from '../algebra/types'
import type { StudyPath } from '../core/errors'
import { addConnectionForces, connectionsOf, type Connections } from '../fem/boundary/connections'
import { findFreedom, type Freedom } from '../fem/boundary/free-motion'
import { MassMatrix, type MassKind } from '../fem/materials/mass'
import type { Model } from '../fem/model'
import { rigidField } from '../fem/boundary/rigid-motion'
import type { Structure } from '../fem/structure'
import { buildRestraint, type Restraint } from '../fem/boundary/supports'
import type { SupportSpec } from '../study/schema/supports'
import { perRevision, type AnalysisContext } from './analysis'
import { RigidModes } from './rigid-modes'

/**
 * A free body is preconditioned as if on soft ground, this much softer than its stiffness over its size squared.
 * Multigrid works in single precision, in which less would be lost.
 */
const GROUND = { direct: 1e-6, multigrid: 1e-2 }

/** A mass matrix, and the free motions made orthonormal in it. */
export interface Inertia {
  mass: MassMatrix
  rigid(): RigidModes
}

/** A structure on its supports. Analyses with the same supports share one, and so one factorization. */
export class SupportedSystem {
  readonly connections: Connections
  readonly restraint: Restraint
  readonly freedom: Freedom
  /** An orthonormal basis of the motions that strain nothing. */
  readonly freeMotions: Float64Array[]
  readonly steady: Inertia
  readonly vibrating: Inertia
  /** Up to date with the structure's density. */
  readonly solver: () => LinearSolver

  constructor(
    readonly model: Model,
    readonly structure: Structure,
    supports: SupportSpec[],
    /** Of the list of supports. */
    readonly path: StudyPath,
  ) {
    this.connections = connectionsOf(structure, model.study)
    this.restraint = buildRestraint(this.connections, supports, path)
    this.freedom = findFreedom(this.connections, this.restraint)
    const { fixed, springs, lowRank } = this.restraint
    const fields = this.freedom.motions.map((motion) =>
      rigidField(structure.mesh, (node) => motion[this.freedom.pieceOfNode[node]]).map((x, i) => (fixed[i] ? 0 : x)),
    )
    this.freeMotions = orthonormalize(fields)
    this.steady = this.inertia('steady')
    this.vibrating = this.inertia('vibrating')
    let solver: LinearSolver | undefined
    this.solver = perRevision(model, () => {
      solver ??= structure.own(this.createSolver())
      const { stiffness, mesh } = structure
      const size = Math.max(...mesh.grid.counts) * mesh.grid.spacing[0]
      const ground = GROUND[solver.direct ? 'direct' : 'multigrid'] / size ** 2
      const floats = fields.length > 0 || lowRank.length > 0
      const preconditionerShift = floats ? stiffness.map((value) => ground * value) : undefined
      solver.update({ stiffness, springs, lowRank, preconditionerShift, nullSpace: this.freeMotions })
      return solver
    })
  }

  inertia(kind: MassKind): Inertia {
    const mass = new MassMatrix(this.connections, kind)
    return { mass, rigid: perRevision(this.model, () => new RigidModes(mass, this.freeMotions)) }
  }

  /** A solver on these supports, with no matrix yet. */
  createSolver(): LinearSolver {
    const { team, mesh, part } = this.structure
    return createLinearSolver(team, mesh, part.material.poissonsRatio, this.restraint.fixed)
  }

  /** Solves from the last solution under the same key, which it overwrites. Forces on a free body must be in balance. */
  solve(forces: Float64Array, key: string): { displacement: Float64Array; work: number } {
    const displacement = this.model.carryResident(key, forces.length)
    const { iterations, work } = this.solver().solve(forces, displacement, this.model.tolerance)
    this.model.solverIterations += iterations
    return { displacement, work }
  }

  /** What the material and the connections take under a displacement, at held unknowns too. */
  internalForces(displacement: Float64Array): Float64Array {
    const { kernels, stiffness } = this.structure
    const forces = this.structure.nodalVector()
    kernels.applyStiffness(stiffness, displacement, forces)
    addConnectionForces(this.connections, displacement, forces)
    return forces
  }

  /** The present design, for an eigensolver. */
  elastic({ mass, rigid }: Inertia): ElasticSystem {
    return { solver: this.solver(), fixed: this.restraint.fixed, applyMass: mass.apply, rigid: rigid().shapes }
  }
}

const systems = new WeakMap<Structure, Map<string, SupportedSystem>>()

export function supportedSystem(
  spec: { part?: string; supports?: SupportSpec[] },
  { model, path }: AnalysisContext,
): SupportedSystem {
  const structure = model.structure(spec.part)
  const supports = spec.supports ?? model.study.supports
  const known = systems.get(structure) ?? new Map<string, SupportedSystem>()
  const key = JSON.stringify(supports)
  const system =
    known.get(key) ?? new SupportedSystem(model, structure, supports, [...(spec.supports ? path : []), 'supports'])
  systems.set(structure, known.set(key, system))
  return system
}
