import { InputError } from '../core/errors'
import type { Model } from '../fem/model'
import { formatQuantity } from '../study/units'
import { DesignField } from './design-field'
import type { Goal, Limit } from './goal'
import type { Rule } from './rules/rule'
import type { Method, Realization, Stage } from './formulations'
import type { Elements } from './optimizers/beso'
import type { Term } from './responses/response'

/** The design fields of all parts, behind one list of variables. */
export class Design {
  readonly fields: DesignField[]
  readonly variableCount: number
  private readonly gradients: Float64Array[] = []
  private gradientsInUse = 0

  constructor(
    private readonly model: Model,
    private readonly method: Method,
    private readonly rules: Rule[][],
  ) {
    this.fields = model.structures.map((structure, i) => new DesignField(structure, method, rules[i]))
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

  realize(stage: Stage, realization: Realization): void {
    for (const field of this.fields) field.realize(stage, realization)
  }

  /** factor · ∂term/∂variables */
  gradient(term: Term, factor: number, geometric: boolean): Float64Array {
    const { fields } = this.model.services.team
    const gradient = fields.fill((this.gradients[this.gradientsInUse++] ??= fields.array(this.variableCount)), 0)
    const parts = this.split(gradient)
    const touched = new Set<number>()
    term.addGradient((structure) => {
      const index = this.model.structures.indexOf(structure)
      touched.add(index)
      return parts[index]
    })
    for (const index of touched) {
      this.fields[index].pullBack(parts[index], geometric)
      fields.scale(parts[index], factor)
    }
    return gradient
  }

  /** Takes back all gradients that were given out, to write later ones over. */
  reclaimGradients(): void {
    this.gradientsInUse = 0
  }

  elements(): Elements {
    const joined = (each: (field: DesignField, i: number) => Float64Array): Float64Array => {
      const all = new Float64Array(this.variableCount)
      this.split(all).forEach((own, i) => own.set(each(this.fields[i], i)))
      return all
    }
    return {
      volumes: joined(({ structure, solid }) => structure.share.map((share, e) => (solid[e] ? 0 : share))),
      smooth: (values) => joined(({ filter }, i) => filter.forward(this.split(values)[i])),
    }
  }

  private fill(density: number): void {
    for (const { structure, solid } of this.fields) {
      const { fields } = structure
      structure.setDensity(fields.fillWhere(fields.fill(structure.density, density), solid, 1), structure.interpolation)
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

  /** An even grey that uses what the volume limits allow. BESO starts solid. */
  startingVariables({ limits }: Goal): Float64Array {
    const allowances = limits
      .filter(({ response, max }) => response.volumeOf && max !== undefined)
      .map((limit) => ({ structures: limit.response.volumeOf ?? [], density: this.densityAtLimit(limit) }))
    const variables = new Float64Array(this.variableCount)
    this.split(variables).forEach((own, i) => {
      const allowed = allowances.filter(({ structures }) => structures.includes(this.fields[i].structure))
      const gray = Math.min(this.method.textbook ? 1 : 0.8, ...allowed.map(({ density }) => density))
      own.fill(
        this.method.optimizer === 'beso' ? 1 : this.rules[i].length > 0 ? this.fields[i].evenVariable(gray) : gray,
      )
    })
    return variables
  }
}
