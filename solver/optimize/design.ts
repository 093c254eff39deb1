import { InputError } from '../core/errors'
import type { Model } from '../fem/model'
import type { Realization } from '../fem/state'
import { formatQuantity } from '../study/units'
import { DesignField, type Projecting } from './design-field'
import type { Goal } from './goal'
import type { Limit } from './measure'
import type { Term } from './responses/response'

/** The design fields of all parts, behind one list of variables. */
export class Design {
  readonly variableCount: number
  private readonly gradients: Float64Array[] = []
  private gradientsInUse = 0

  constructor(
    private readonly model: Model,
    readonly fields: DesignField[],
  ) {
    this.variableCount = this.fields.reduce((total, field) => total + field.variableCount, 0)
  }

  /** The part of a list over all variables that belongs to each field. */
  split(values: Float64Array): Float64Array[] {
    let end = 0
    return this.fields.map(({ variableCount }) => values.subarray(end, (end += variableCount)))
  }

  setVariables(variables: Float64Array): void {
    this.split(variables).forEach((own, i) => this.fields[i].setVariables(own))
  }

  realize(stage: Projecting, realization: Realization): void {
    for (const field of this.fields) field.realize(stage, realization)
  }

  /** factor · ∂term/∂variables */
  gradient(term: Term, factor: number, geometric: boolean): Float64Array {
    const { vectorOps } = this.model.services.compute
    const gradient = vectorOps.fill((this.gradients[this.gradientsInUse++] ??= vectorOps.array(this.variableCount)), 0)
    const parts = this.split(gradient)
    const touched = new Set<number>()
    term.addGradient((structure) => {
      const index = this.model.structures.indexOf(structure)
      touched.add(index)
      return parts[index]
    })
    for (const index of touched) {
      this.fields[index].pullBack(parts[index], geometric)
      vectorOps.scale(parts[index], factor)
    }
    return gradient
  }

  /** Takes back all gradients that were given out, to write later ones over. */
  reclaimGradients(): void {
    this.gradientsInUse = 0
  }

  private fill(density: number): void {
    for (const { structure, solid } of this.fields) {
      const { vectorOps, design } = structure
      design.set(vectorOps.fillWhere(vectorOps.fill(design.density, density), solid, 1), design.interpolation)
    }
  }

  /** The even density outside kept material at which a volume limit is just met. */
  private densityAtLimit({ response, max = Infinity, quantity, path }: Limit): number {
    const [least, most] = [0, 1].map((density) => (this.fill(density), response.value()))
    if (most <= max) return 1
    if (least < max) return (max - least) / (most - least)
    const kept = formatQuantity(least, quantity, this.model.study.units)
    const cause = `the material that stays solid, with that under supports and loads, already makes ${kept}`
    throw new InputError(`leaves nothing to design: ${cause}. Raise it, or use smaller elements.`, [...path, 'max'])
  }

  /** For each field, the even density that its volume limits allow. */
  allowedDensities({ limits }: Goal): number[] {
    const allowances = limits
      .filter(({ response, max }) => response.volumeOf && max !== undefined)
      .map((limit) => ({ structures: limit.response.volumeOf ?? [], density: this.densityAtLimit(limit) }))
    return this.fields.map(({ structure }) =>
      Math.min(
        1,
        ...allowances.filter(({ structures }) => structures.includes(structure)).map(({ density }) => density),
      ),
    )
  }
}
