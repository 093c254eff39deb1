import type { Analysis, AnalysisReport, Figure } from '../analysis/analysis'
import type { Model } from '../fem/model'
import type { Goal } from '../optimize/goal'
import type { Problem } from './prepare'
import type { Highlight, RunOutput, Verification } from './types'
import type { Estimate } from './verify/estimates'

export type Reported = Pick<RunOutput, 'views' | 'highlights'> & { analyses: RunOutput['result']['analyses'] }

/** What a study's analyses and responses give on one shape of each part. */
export interface Findings {
  /** Of the objective, and then of each limit. */
  measures: Estimate[]
  /** It may still have to solve, and to warn. */
  report(): Reported
  verification?: Verification
  /** Of the last verifying mesh. */
  warnings?: string[]
  /** How that mesh of each part is refined. */
  refinements?: Uint8Array[]
}

export type NamedReport = AnalysisReport<object> & { name: string }

export const reportAll = (analyses: Analysis[]): NamedReport[] =>
  analyses.map((analysis) => Object.assign(analysis.report(), { name: analysis.name }))

/** As plain data, with every field on the design grid. */
export function present(
  model: Model,
  reports: NamedReport[],
  estimateOf?: (figure: Figure) => Estimate | undefined,
): Reported {
  return {
    analyses: Object.fromEntries(reports.map(({ name, result }) => [name, result])),
    views: reports.map(({ name, view }) => ({
      analysis: name,
      ...view,
      frames: view.frames.map((frame) => {
        const { recovery } = model.structure(frame.part).discretization
        return {
          ...frame,
          ...(frame.displacement && { displacement: recovery.viewNodal(frame.displacement) }),
          fields: frame.fields.map((field) => ({ ...field, values: recovery.viewField(field.values) })),
        }
      }),
    })),
    highlights: reports.flatMap(({ name, highlights }) =>
      highlights.map((figure): Highlight => {
        const { label, quantity, value, role } = figure
        const estimate = role === 'locates' ? undefined : estimateOf?.(figure)
        return {
          analysis: name,
          label,
          quantity,
          value,
          ...(estimate && { error: estimate.error, verified: estimate.settled }),
        }
      }),
    ),
  }
}

export const measuresOf = (goal?: Goal): Goal['limits'] => (goal ? [goal.objective, ...goal.limits] : [])

/** The design grid's own figures. Only those of the shape alone are exact. */
export function findOnGrid({ model, analyses, goal }: Problem): Findings {
  return {
    measures: measuresOf(goal).map(({ response }) => ({
      value: response.value(),
      settled: response.geometric ?? false,
    })),
    report: () => present(model, reportAll(analyses)),
  }
}
