import { orthonormalize } from '../algebra/dense/symmetric'
import type { ElasticSystem } from '../algebra/eigen/modes'
import type { LinearSolver } from '../algebra/types'
import type { StudyPath } from '../core/errors'
import { addConnectionForces, connectionsOf, type Connections } from '../fem/boundary/connections'
import { findFreeMotions, type FreeMotions } from '../fem/boundary/free-motion'
import type { LoadCase } from '../fem/boundary/loads'
import { rigidField } from '../fem/boundary/rigid-motion'
import { buildBoundaryConditions, type BoundaryConditions } from '../fem/boundary/supports'
import { MassMatrix } from '../fem/mass-matrix'
import type { MassKind } from '../fem/materials/material-field'
import type { Model } from '../fem/model'
import type { Structure } from '../fem/structure'
import type { SupportSpec } from '../study/schema/supports'
import { perRevision, type AnalysisContext } from './analysis'
import type { Loading } from './loading'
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
  readonly boundary: BoundaryConditions
  readonly freedom: FreeMotions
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
    this.boundary = buildBoundaryConditions(this.connections, supports, path)
    this.freedom = findFreeMotions(this.connections, this.boundary)
    const { fixed, springs, lowRank } = this.boundary
    const fields = this.freedom.motions.map((motion) =>
      rigidField(structure.discretization, (node) => motion[this.freedom.pieceOfNode[node]]).map((x, i) =>
        fixed[i] ? 0 : x,
      ),
    )
    this.freeMotions = orthonormalize(fields)
    this.steady = this.inertia('steady')
    this.vibrating = this.inertia('vibrating')
    let solver: LinearSolver | undefined
    this.solver = perRevision(model, () => {
      solver ??= structure.resources.own(this.createSolver())
      const { stiffness } = structure.material
      const size = structure.discretization.extent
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
    return this.structure.material.operators.createSolver(this.boundary.fixed)
  }

  /** Solves from `displacement`, which it overwrites. Forces on a free body must be in balance. */
  solve(forces: Float64Array, displacement: Float64Array): { displacement: Float64Array; work: number } {
    const { iterations, work } = this.solver().solve(forces, displacement, this.model.tolerance)
    this.model.solverIterations += iterations
    return { displacement, work }
  }

  /** What the material and the connections take under a displacement, at held unknowns too. */
  internalForces(displacement: Float64Array): Float64Array {
    const forces = this.structure.nodalVector()
    this.structure.material.applyStiffness(displacement, forces)
    addConnectionForces(this.connections, displacement, forces)
    return forces
  }

  /** The present design, for an eigensolver. */
  elastic({ mass, rigid }: Inertia): ElasticSystem {
    const { seedLoad } = this.structure.material.operators
    return { seedLoad, solver: this.solver(), fixed: this.boundary.fixed, applyMass: mass.apply, rigid: rigid().shapes }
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

export function loadingOf(
  system: SupportedSystem,
  loads: LoadCase[],
  displacements: Loading['displacements'],
): Loading {
  const singular = [system.boundary, system.connections, ...loads].flatMap((each) => each.singular ?? [])
  return { structure: system.structure, singular, displacements }
}
