import { perRevision, type AnalysisContext, type AnalysisReport } from '../analysis/analysis'
import type { StressSource } from '../analysis/stress/stress-history'
import { maxMagnitude } from '../core/arrays'
import { add, normalize, scale, toVec3 } from '../core/vector'
import type { Table } from '../core/views'
import type { LoadHistorySpec } from '../study/schema/load-history'
import { formatNumber } from '../study/units'
import { readSiteLoads } from './history-file'
import type { Site } from './mechanism/linkage'
import {
  stressFields,
  stressSources,
  type Deformation,
  type DeformingAnalysis,
  type GradientOf,
  type Sensitivities,
} from './reduction/deformation'
import { FlexibleBody } from './reduction/flexible-body'
import { InertiaRelief, pickSamples, type SiteLoads } from './reduction/inertia-relief'
import { column, instantFrame, reportDeformation, type DeformationResult } from './report/body-report'

export interface LoadHistoryResult extends DeformationResult {
  /** The times of the states that best stand for the whole history. */
  criticalInstants: number[]
  /** That the joint forces give the free part, at the middle of its joints. */
  peakAcceleration: number
}

const SHOWN_INSTANTS = 3
const MAX_CHART_ROWS = 2000
/** Inertia relief balances any mistake in the loads, so much of it is worth a second look. */
const MOSTLY_UNBALANCED = 0.5
/** Of the lowest natural frequency. A force this fast is amplified by 4%. */
const NEARLY_STATIC = 0.2

/** The root mean square of the circular frequency at which a body deforms. */
function deformationFrequency(deformation: Deformation): number {
  const { times } = deformation.samples
  let total = 0
  for (let sample = 1; sample < times.length; sample++) {
    const before = deformation.coordinatesAt(sample - 1)
    const change = deformation.coordinatesAt(sample).map((value, k) => value - before[k])
    if (times[sample] > times[sample - 1])
      total += deformation.complianceOf(change) / (times[sample] - times[sample - 1])
  }
  return Math.sqrt(total / (times[times.length - 1] - times[0]) / deformation.meanCompliance())
}

function sitesOf(spec: LoadHistorySpec, { model, path }: AnalysisContext): Site[] {
  return spec.loads.map(({ at, axis, region, radius, length, moment }, i) => {
    const here = [...path, 'loads', i]
    const point = at
      ? toVec3(at)
      : model.structure(spec.part).faces.underLoad(region ?? '', [...here, 'region']).centroid
    const pad = { at: point, region, radius, length, axis: axis && normalize(toVec3(axis)) }
    return {
      label: region ?? `joint ${i + 1}`,
      path: here,
      pad,
      forces: true,
      moments: moment !== undefined,
      clamped: false,
      holds: true,
    }
  })
}

/** One part under joint forces that were recorded elsewhere, with inertia relief at each instant. */
export class LoadHistoryAnalysis implements DeformingAnalysis {
  readonly name: string
  readonly bodies: FlexibleBody[]
  private readonly whole: () => InertiaRelief
  /** What responses see: the whole history, or its critical instants while a design is being optimized. */
  private readonly judged: () => InertiaRelief

  constructor(
    private readonly spec: LoadHistorySpec,
    context: AnalysisContext,
    private readonly loads: SiteLoads,
  ) {
    const { model, path } = context
    const structure = model.structure(spec.part)
    const sites = sitesOf(spec, context)
    const center = scale(sites.map(({ pad }) => pad.at).reduce(add), 1 / sites.length)
    const description = {
      key: `recorded body of ${spec.name}`,
      path,
      sites,
      center,
      reference: () => [],
      modes: 0,
      dampingRatio: 0,
      spins: false,
    }
    const body = new FlexibleBody(model, structure, description)
    this.name = spec.name
    this.bodies = [body]
    this.whole = perRevision(model, () => new InertiaRelief(body, loads, model.tolerance))
    // They are chosen once, so that the objective does not jump.
    const instants = model.state.declarePerRealization(`critical instants of ${spec.name}`, () => ({
      samples: [] as number[],
    }))
    this.judged = perRevision(model, () => {
      if (spec.instants === undefined || structure.exported) return this.whole()
      const chosen = instants()
      if (chosen.samples.length === 0) chosen.samples = this.whole().deformation.criticalSamples(spec.instants)
      return new InertiaRelief(body, pickSamples(loads, chosen.samples), model.tolerance)
    })
  }

  deformation(): Deformation {
    return this.judged().deformation
  }

  addGradient(gradientOf: GradientOf, sensitivities: Map<FlexibleBody, Sensitivities>, relief = this.judged()): void {
    for (const [body, own] of sensitivities) relief.addGradient(gradientOf(body.structure), own)
  }

  /** Cycles cannot be counted from a few instants, so fatigue always sees the whole history. */
  stressSources(): StressSource[] {
    return stressSources({
      bodies: this.bodies,
      deformation: () => this.whole().deformation,
      addGradient: (gradientOf, sensitivities) => this.addGradient(gradientOf, sensitivities, this.whole()),
    })
  }

  vonMisesFields(): ReturnType<typeof stressFields> {
    return stressFields(this)
  }

  private table(deformation: Deformation): Table {
    const { times, wrenches } = this.loads
    const { sites } = deformation.body.description
    // A long history is thinned to the most strained row of each stretch.
    const stride = Math.ceil(times.length / MAX_CHART_ROWS)
    const rows: number[] = []
    times.forEach((_, row) => {
      const best = rows[Math.floor(row / stride)]
      if (best === undefined || deformation.complianceAt(row) > deformation.complianceAt(best))
        rows[Math.floor(row / stride)] = row
    })
    const force = (row: number, site: number): number =>
      Math.hypot(...toVec3(wrenches.subarray(6 * (row * sites.length + site))))
    return {
      name: 'Joint forces',
      chart: 'linear',
      columns: [
        column(
          'Time',
          'time',
          rows.map((row) => times[row]),
        ),
        ...sites.map(({ label }, site) =>
          column(
            label,
            'force',
            rows.map((row) => force(row, site)),
          ),
        ),
        column(
          'Compliance',
          'energy',
          rows.map((row) => deformation.complianceAt(row)),
        ),
      ],
    }
  }

  report(): AnalysisReport<LoadHistoryResult> {
    const { deformation } = this.whole()
    const { samples, body } = deformation
    const { part, warn } = body.structure
    const { result, frames, highlights } = reportDeformation(deformation, part.name)
    const critical = deformation.criticalSamples(this.spec.instants ?? SHOWN_INSTANTS)
    const peakAcceleration = maxMagnitude(
      samples.times.map((_, sample) => Math.hypot(...toVec3(samples.accelerations(sample)))),
    )
    const unbalanced = this.unbalancedFraction(peakAcceleration)
    if (unbalanced > MOSTLY_UNBALANCED) {
      warn(
        `In "${this.name}", the inertia of "${part.name}" takes up to ${formatNumber(100 * unbalanced, 2)}% of the largest ` +
          'joint force. Unless it really moves so fast, a joint is missing, or has the wrong sign, unit or axes.',
      )
    }
    const frequencyRatio = deformationFrequency(deformation) / deformation.reduction.frequencies[0]
    if (frequencyRatio > NEARLY_STATIC) {
      warn(
        `The forces of "${this.name}" change at about ${formatNumber(100 * frequencyRatio, 2)}% of the lowest natural frequency of ` +
          `"${part.name}". Inertia relief leaves vibration out, so stress may be too low. Simulate the mechanism instead.`,
      )
    }
    return {
      result: { ...result, criticalInstants: critical.map((sample) => samples.times[sample]), peakAcceleration },
      view: {
        frames: [
          ...frames,
          ...critical.slice(0, 10).map((sample) => instantFrame(deformation, sample, 'Critical instant')),
        ],
        tables: [this.table(deformation)],
      },
      loadings: [deformation.loading],
      highlights: [...highlights, { label: 'Peak acceleration', quantity: 'acceleration', value: peakAcceleration }],
    }
  }

  private unbalancedFraction(acceleration: number): number {
    const { wrenches } = this.loads
    const { layout, values } = this.bodies[0].rigid()
    let largest = 0
    for (let i = 0; i < wrenches.length; i += 6)
      largest = Math.max(largest, Math.hypot(wrenches[i], wrenches[i + 1], wrenches[i + 2]))
    return largest && (values[layout.mass] * acceleration) / largest
  }
}

export async function createLoadHistory(spec: LoadHistorySpec, context: AnalysisContext): Promise<LoadHistoryAnalysis> {
  return new LoadHistoryAnalysis(spec, context, await readSiteLoads(spec, context.model, context.path))
}
