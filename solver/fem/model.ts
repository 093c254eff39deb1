import type { SparseVector } from '../algebra/types'
import { InputError, type Warn } from '../core/errors'
import { toVec3 } from '../core/vector'
import type { ComputeContext } from '../runtime/compute-context'
import type { Disposable } from '../runtime/resources'
import type { Study } from '../study/schema'
import { unknownsOf } from './discretizations/discretization'
import type { ReadFile } from './geometry'
import { formatPoint } from './part'
import { StateRegistry, WarmStarts } from './state'
import type { Structure } from './structure'

/** The relative residual of every solve whose result is reported. */
export const REPORT_TOLERANCE = 1e-7

export interface Services {
  compute: ComputeContext
  warn: Warn
  readFile: ReadFile
}

/** A study's parts as structures. A run has one model of the design spaces, and a fresh one for each exported shape. */
export class Model implements Disposable {
  /** The relative residual asked of solves. The optimizer loosens it while the design moves. */
  tolerance = REPORT_TOLERANCE
  solverIterations = 0
  readonly state = new StateRegistry()

  constructor(
    readonly study: Study,
    readonly structures: Structure[],
    readonly services: Services,
  ) {}

  /** A study with one part need not name it. */
  structure(name?: string): Structure {
    return this.structures.find((structure) => structure.part.name === name) ?? this.structures[0]
  }

  /** Nodal vectors of a structure, for the component of that name. */
  warmStarts(name: string, { discretization }: Structure): WarmStarts {
    return new WarmStarts(this.state, name, () => discretization.allocate(unknownsOf(discretization)))
  }

  /** Changes whenever the density of a structure does. */
  get revision(): number {
    return this.structures.reduce((total, structure) => total + structure.design.revision, 0)
  }

  /** The probes on a structure, as weights on its nodes. */
  probes(structure: Structure): Map<string, SparseVector> {
    const { part, discretization } = structure
    const found = new Map<string, SparseVector>()
    for (const [name, probe] of Object.entries(this.study.probes)) {
      if ('body' in probe || (probe.part ?? part.name) !== part.name) continue
      const weights = discretization.integrals.pointWeights(toVec3(probe.at))
      if (weights) found.set(name, weights)
      else if (structure.exported)
        structure.warn(`Probe "${name}" was left out: the exported shape has no material there.`)
      else if (probe.part !== undefined || this.structures.length === 1) {
        const place = formatPoint(probe.at, part.dimension)
        throw new InputError(`${place} is outside the material. ${part.extent}: move it.`, ['probes', name, 'at'])
      }
    }
    return found
  }

  dispose(): void {
    for (const structure of this.structures) structure.dispose()
  }
}
