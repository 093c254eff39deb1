import { SolveError } from '../core/errors'
import type { Model } from '../fem/model'
import type { Realization } from '../fem/state'
import type { Design } from './design'
import type { Evaluation } from './evaluation'
import type { Stage } from './formulations/formulation'
import type { Goal } from './goal'
import type { Measure } from './measure'
import type { Bounds } from './progress'
import { linearize, rescaleSigned, rowFor, rowsWithin, signOf, type Row } from './rows'

/** Turns a goal into the optimizer's subproblem at one design. */
export class Evaluator {
  constructor(
    private readonly model: Model,
    private readonly design: Design,
    private readonly goal: Goal,
    private readonly stage: Stage,
  ) {}

  /** The designs on which a response is taken. */
  private designsOf(measure: Measure): Realization[] {
    const [{ response }, { robust, erodesGuidesAlone }] = [measure, this.stage]
    if (robust && response.volumeOf) return ['dilated']
    const isNominal = response.geometric || (erodesGuidesAlone && !this.goal.guides.includes(measure))
    return robust && !isNominal ? robust : ['nominal']
  }

  /** Calls `visit` for each measure on each of its designs, and leaves the nominal design on the structures. */
  private sweep(variables: Float64Array, measures: Measure[], visit: (measure: Measure, first: boolean) => void): void {
    this.design.setVariables(variables)
    const seen = new Set<Measure>()
    for (const realization of ['eroded', 'dilated', 'nominal'] as const) {
      const taken = measures.filter((each) => this.designsOf(each).includes(realization))
      if (taken.length > 0 || realization === 'nominal') this.design.realize(this.stage, realization)
      this.model.state.realization = realization
      for (const measure of taken) {
        visit(measure, !seen.has(measure))
        seen.add(measure)
      }
      this.model.state.realization = 'nominal'
    }
  }

  evaluate(variables: Float64Array, targets: Bounds[]): Evaluation {
    const { objective, limits } = this.goal
    const guides = this.stage.isGuided ? this.goal.guides : []
    const measures = [objective, ...limits, ...guides]
    const limitRows = limits.flatMap((limit, i) => rowsWithin(limit, targets[i]))
    const rows: Row[] = []
    const values = new Map<Measure, number>()
    let adapted: number | undefined
    this.sweep(variables, measures, (measure, first) => {
      const { response } = measure
      if (!response.geometric && adapted !== this.model.revision) {
        for (const analysis of this.goal.analyses) analysis.adapt?.()
        adapted = this.model.revision
      }
      response.adapt?.(this.stage.continuation)
      const value = response.value()
      if (Number.isNaN(value)) throw new SolveError(`${measure.label} could not be computed for a design.`)
      // An objective is measured from its present value, which keeps every multiplier near 1.
      if (first && measure === objective) rows.unshift(rowFor(objective, objective.side, value))
      if (first && guides.includes(measure)) rows.push(rowFor(measure, 'upper', value))
      if (first) rows.push(...limitRows.filter((row) => row.measure === measure))
      const own = rows.filter((row) => row.measure === measure)
      const sign = signOf(own[0].side)
      values.set(measure, sign * Math.max(sign * value, sign * (values.get(measure) ?? value)))
      for (const row of own)
        linearize(row, (term, factor) => this.design.gradient(term, factor, response.geometric ?? false))
    })
    this.weighNominally(rows, values)
    for (const row of rows) rescaleSigned(this.model.services.compute.vectorOps, row)

    const valuesAt = (trial: Float64Array): number[] => {
      const found = new Map(rows.map((row) => [row, [] as number[]]))
      this.sweep(trial, measures, (measure) => {
        for (const row of rows.filter((each) => each.measure === measure)) {
          found
            .get(row)
            ?.push(...measure.response.terms(row.side).map(({ value }) => row.factor * (value - row.reference)))
        }
      })
      return [rows[0], ...limitRows].flatMap((row) => found.get(row) ?? [])
    }
    return {
      objective: values.get(objective) as number,
      limits: limits.map((limit) => values.get(limit) as number),
      rows: limitRows,
      cost: signOf(objective.side) * (values.get(objective) as number),
      guides: rows
        .filter(({ measure, reference }) => guides.includes(measure) && reference > 0)
        .map(({ functions, reference }) => ({ ...functions[0], level: reference })),
      problem: { objectives: rows[0].functions, constraints: limitRows.flatMap((row) => row.functions), valuesAt },
    }
  }

  /** The dilated volume steers a robust design, but the nominal one is reported and limited. */
  private weighNominally(rows: Row[], values: Map<Measure, number>): void {
    if (!this.stage.robust) return
    const dilatedValues = new Map(values)
    for (const row of rows.filter(({ measure }) => measure.response.volumeOf)) {
      const nominal = row.measure.response.value()
      const dilated = dilatedValues.get(row.measure) as number
      values.set(row.measure, nominal)
      if (row.measure === this.goal.objective) continue
      const [only] = row.functions
      only.value = row.factor * (nominal - row.reference)
      this.model.services.compute.vectorOps.scale(only.gradient, nominal / dilated)
      row.factor *= nominal / dilated
      row.reference *= dilated / nominal
    }
  }
}
