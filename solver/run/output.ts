import type { Goal } from '../optimize/goal'
import { violation } from '../optimize/measure'
import { formatNumber, formatQuantity, type UnitSystem } from '../study/units'
import type { Problem } from './prepare'
import type { IterationRecord, LimitResult, PartResult, Result, RunOutput, RunStatus } from './types'
import type { CutShape } from './verify/exported'

export function measureLimits({ limits }: Goal): LimitResult[] {
  return limits.map(({ label, quantity, min, max, response }) => {
    const value = response.value()
    return { label, quantity, min, max, value, met: violation({ min, max }, value, response.scale) <= 0 }
  })
}

function describeViolation({ label, quantity, value, min, max }: LimitResult, units: UnitSystem): string {
  const [bound, side] = max !== undefined && value > max ? [max, 'above'] : [min ?? NaN, 'below']
  const amount = (figure: number): string => formatQuantity(figure, quantity, units)
  const gap = bound === 0 ? '' : `${formatNumber(100 * Math.abs(value / bound - 1), 3)}% `
  return `Limit not met: ${label} is ${amount(value)} on the exported shape, ${gap}${side} ${amount(bound)}.`
}

export interface Optimized {
  converged: boolean
  history: IterationRecord[]
  shapes: CutShape[]
}

/** Solves and reports every analysis of a model. `warnings` is asked last, since solving adds to them. */
export function buildOutput(problem: Problem, warnings: () => Iterable<string>, optimized?: Optimized): RunOutput {
  const { model, analyses, goal } = problem
  const { units } = model.study
  const reports = analyses.map((analysis) => ({ name: analysis.name, ...analysis.report() }))
  const parts = model.structures.map(({ part, grid: { volume, mesh } }): [string, PartResult] => {
    const { density } = part.material
    const mass = density === undefined ? undefined : density * volume
    return [part.name, { volume, volumeFraction: volume / part.volume, mass, elements: mesh.elementCount }]
  })

  let optimization: Result['optimization']
  if (optimized && goal) {
    const { history, converged } = optimized
    const { label, quantity, response } = goal.objective
    const checked = { label, quantity, value: response.value() }
    optimization = {
      objective: history[history.length - 1].objective,
      converged,
      checked,
      limits: measureLimits(goal),
      history,
    }
  }
  const misses = (optimization?.limits ?? []).filter(({ met }) => !met).map((limit) => describeViolation(limit, units))
  const ending: RunStatus = !optimized ? 'done' : optimized.converged ? 'converged' : 'iteration-limit'

  return {
    result: {
      format: 1,
      units,
      status: misses.length > 0 ? 'infeasible' : ending,
      parts: Object.fromEntries(parts),
      analyses: Object.fromEntries(reports.map(({ name, result }) => [name, result])),
      warnings: [...new Set([...warnings(), ...misses])],
      optimization,
    },
    parts: model.structures.map(({ part, grid: { surface, mesh, volumeFraction } }, i) => ({
      name: part.name,
      grid: part.grid,
      surface,
      cells: mesh.cells,
      share: new Float32Array(volumeFraction),
      design: optimized && { density: optimized.shapes[i].density, level: optimized.shapes[i].level },
    })),
    views: reports.map(({ name, view }) => ({ analysis: name, ...view })),
    highlights: reports.flatMap(({ name, highlights }) => highlights.map((each) => ({ analysis: name, ...each }))),
  }
}
