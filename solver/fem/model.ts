import type { SparseVector } from '../algebra/types'
import { InputError, type Warn } from '../core/errors'
import { toVec3 } from '../core/vector'
import type { Team } from '../runtime/compute-context'
import type { Disposable } from '../kernels/types'
import type { Study } from '../study/schema'
import type { ReadFile } from './geometry'
import { pointWeights } from './discretizations/grid/locate'
import { formatPoint } from './part'
import type { Structure } from './structure'

/** The relative residual of every solve whose result is reported. */
export const REPORT_TOLERANCE = 1e-7

export interface Services {
  team: Team
  warn: Warn
  readFile: ReadFile
}

/** A study's parts as structures. A run has one model of the design spaces, and a fresh one for each exported shape. */
export class Model implements Disposable {
  /** The relative residual asked of solves. The optimizer loosens it while the design moves. */
  tolerance = REPORT_TOLERANCE
  solverIterations = 0
  /** All that is carried from one design to the next, such as warm starts. A checkpoint stores exactly this. */
  readonly carried = new Map<string, Float64Array>()
  /** Names the eroded or dilated design while it is on the structures, so that each carries arrays of its own. */
  variant = ''

  constructor(
    readonly study: Study,
    readonly structures: Structure[],
    readonly services: Services,
  ) {}

  /** A study with one part need not name it. */
  structure(name?: string): Structure {
    return this.structures.find((structure) => structure.part.name === name) ?? this.structures[0]
  }

  /** The array kept under `key`, all zeros at first. Change it in place, and ask for it anew at each use. */
  carry(key: string, length: number): Float64Array {
    const known = this.carried.get(this.variant + key)
    const values = known?.length === length ? known : new Float64Array(length)
    this.carried.set(this.variant + key, values)
    return values
  }

  /** As `carry`, for a large array that the threads work on, and whose length stays the same. */
  carryResident(key: string, length: number): Float64Array {
    const known = this.carried.get(this.variant + key)
    const [first] = this.structures
    const values =
      known?.length !== length ? first.lasting(length) : first.exported ? known : first.fields.resident(known)
    this.carried.set(this.variant + key, values)
    return values
  }

  /** Changes whenever the density of a structure does. */
  get revision(): number {
    return this.structures.reduce((total, structure) => total + structure.revision, 0)
  }

  /** The probes on a structure, as weights on its nodes. */
  probes(structure: Structure): Map<string, SparseVector> {
    const { part, mesh } = structure
    const found = new Map<string, SparseVector>()
    for (const [name, probe] of Object.entries(this.study.probes)) {
      if ('body' in probe || (probe.part ?? part.name) !== part.name) continue
      const weights = pointWeights(mesh, toVec3(probe.at))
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
