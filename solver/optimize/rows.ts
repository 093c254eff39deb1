import { SolveError } from '../core/errors'
import type { VectorOps } from '../runtime/vector-ops'
import type { Measure } from './measure'
import type { Linearization } from './optimizers/optimizer'
import type { Bounds } from './progress'
import type { Side, Term } from './responses/response'

/** One side of an objective or limit. Its functions are factor · (term − reference). */
export interface Row {
  measure: Measure
  side: Side
  reference: number
  factor: number
  functions: Linearization[]
}

export const signOf = (side: Side): number => (side === 'upper' ? 1 : -1)

export function rowFor(measure: Measure, side: Side, bound: number): Row {
  const reference = bound ** (1 / (measure.response.power ?? 1))
  const factor = signOf(side) / (measure.response.scale ?? (Math.abs(reference) || 1))
  return { measure, side, reference, factor, functions: [] }
}

/** A signed response may be near zero, and then the most that one sweep of the variables could change it is its size. */
export function rescaleSigned(vectorOps: VectorOps, row: Row): void {
  if (!row.measure.response.signed) return
  const reach = Math.max(...row.functions.map(({ gradient }) => vectorOps.sumOfMagnitudes(gradient)))
  const factor = row.reference === 0 ? 1 / (reach || 1) : Math.min(1, 10 / reach)
  row.factor *= factor
  for (const each of row.functions) {
    each.value *= factor
    vectorOps.scale(each.gradient, factor)
  }
}

export const rowsWithin = (limit: Measure, { min, max }: Bounds): Row[] => [
  ...(max === undefined ? [] : [rowFor(limit, 'upper', max)]),
  ...(min === undefined ? [] : [rowFor(limit, 'lower', min)]),
]

/** Adds a function to a row for each term of its response. `differentiate` gives factor · ∂term/∂variables. */
export function linearize(
  { measure: { response, label }, side, reference, factor, functions }: Row,
  differentiate: (term: Term, factor: number) => Float64Array,
  matters: (value: number) => boolean = () => true,
): void {
  for (const term of response.terms(side)) {
    if (!Number.isFinite(term.value)) throw new SolveError(`${label} has no finite value for a design.`)
    const value = factor * (term.value - reference)
    if (!matters(value)) continue
    const gradient = differentiate(term, factor)
    functions.push({ value, gradient, geometric: response.geometric ?? false, volume: !!response.volumeOf })
  }
}
