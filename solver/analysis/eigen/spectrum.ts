import type { EigenRequest } from '../../algebra/eigen/lobpcg'
import type { Modes } from '../../algebra/eigen/modes'
import { maxMagnitude, peakIndex } from '../../core/arrays'
import type { Frame } from '../../core/views'
import type { Structure } from '../../fem/structure'
import { MAX_MODES } from '../../study/schema/analysis-keys'
import { perRevision } from '../analysis'
import type { Loading } from '../loading'
import { vonMisesField } from '../stress/stress'
import type { SupportedSystem } from '../supported-system'
import { eigenRequests } from './eigen-request'

/** Given the eigenvalues found so far, how many modes something needs. More than it was given means "go on". */
export type Demand = (eigenvalues: number[]) => number

/** The lowest modes of each design, as many as its users need. */
export class Spectrum {
  readonly modes: () => Modes
  private readonly demands: Demand[] = []

  constructor(system: SupportedSystem, name: string, solve: (request: EigenRequest) => Modes) {
    const { model } = system
    const needed = (eigenvalues: number[]): number =>
      Math.min(MAX_MODES, Math.max(1, ...this.demands.map((demand) => demand(eigenvalues))))
    const request = eigenRequests(system, name)
    // The last design's need is the best guess at this one's.
    const remembered = model.state.declarePerRealization(`number of ${name}`, () => ({ count: 0 }))
    this.modes = perRevision(model, () => {
      const last = remembered()
      for (let count = Math.max(last.count, needed([])); ; count = last.count) {
        const modes = solve(request(count))
        model.solverIterations += modes.iterations
        last.count = needed(modes.eigenvalues)
        if (last.count <= count || modes.eigenvalues.length < count) return modes
      }
    })
  }

  /** Call it before anything is solved. */
  demand(demand: Demand): void {
    this.demands.push(demand)
  }
}

/** Every mode up to a value and `beyond` more, but no more than `most`. */
export function allUpTo(value: number, eigenvalues: number[], beyond: number, most = MAX_MODES): number {
  const below = eigenvalues.filter((eigenvalue) => eigenvalue <= value).length
  return Math.min(most, below < eigenvalues.length ? below + beyond : Math.ceil(1.5 * below) + beyond)
}

/** The sign that makes a shape's largest component positive, so that runs agree on it. */
export function signOf({ discretization }: Structure, shape: Float64Array): number {
  const values = discretization.recovery.onMaterial(shape)
  return values.includes(maxMagnitude(values)) ? 1 : -1
}

export const modeLoading = (structure: Structure, shape: Float64Array): Loading => ({
  structure,
  singular: [],
  displacements: () => [shape],
})

/** A mode has no size of its own, so its largest displacement and its peak stress are both shown as 1. */
export function modeFrame(structure: Structure, label: string, shape: Float64Array): Frame {
  const factor = signOf(structure, shape) / structure.discretization.recovery.largestDisplacement(shape)
  const stress = vonMisesField(structure, structure.material.stress(shape))
  const peak = stress[peakIndex(stress)]
  return {
    label,
    part: structure.part.name,
    displacement: Float32Array.from(shape.map((value) => factor * value)),
    fields: [{ name: 'Relative stress', quantity: 'number', values: Float32Array.from(stress.map((s) => s / peak)) }],
  }
}
