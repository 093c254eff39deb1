import { createLinearSolver } from '../algebra/linear-solver'
import type { LinearSolver } from '../algebra/types'
import type { StudyPath } from '../core/errors'
import type { Model } from '../model/model'
import type { Structure } from '../model/structure'
import { buildRestraint, type Restraint } from '../model/supports'
import type { SupportSpec } from '../study/supports'
import { perRevision, type AnalysisContext } from './analysis'

/** A structure on its supports. Analyses with the same supports share one, and so one factorization. */
export class SupportedSystem {
  readonly restraint: Restraint
  /** Up to date with the structure's density. */
  readonly solver: () => LinearSolver

  constructor(
    private readonly model: Model,
    readonly structure: Structure,
    supports: SupportSpec[],
    /** Of the list of supports. */
    readonly path: StudyPath,
  ) {
    const { team, mesh, part } = structure
    this.restraint = buildRestraint(structure, supports, path)
    let solver: LinearSolver | undefined
    this.solver = perRevision(model, () => {
      solver ??= structure.own(createLinearSolver(team, mesh, part.material.poissonsRatio, this.restraint.fixed))
      solver.update({ stiffness: structure.stiffness, springs: this.restraint.springs })
      return solver
    })
  }

  /** Solves from the last solution under the same key, which it overwrites. */
  solve(forces: Float64Array, key: string): Float64Array {
    const displacement = this.model.carry(key, forces.length)
    this.model.solverIterations += this.solver().solve(forces, displacement, this.model.tolerance).iterations
    return displacement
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
