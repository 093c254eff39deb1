import type { Analysis } from '../../analysis/analysis'
import { BucklingAnalysis } from '../../analysis/eigen/buckling'
import { ModalAnalysis } from '../../analysis/eigen/modal'
import { allUpTo } from '../../analysis/eigen/spectrum'
import { toEigenvalue } from '../../analysis/eigen/vibration'
import { addScaled } from '../../core/arrays'
import { SolveError } from '../../core/errors'
import { responseNamed, type ResponseSpecOf } from '../../study/schema/responses'
import { formatNumber } from '../../study/units'
import { PNormAggregate } from './p-norm'
import {
  analysesFor,
  gradientsOf,
  largestOf,
  subjectOf,
  type Continuation,
  type Response,
  type ResponseContext,
  type Side,
  type Term,
} from './response'

type Eigen = ModalAnalysis | BucklingAnalysis

/** Modes are tracked up to this multiple of the eigenvalue that matters, beyond which they weigh next to nothing. */
const CLUSTER = 1.3
const MAX_SPARE = 11
/** The power mean is taken of the values to this power, which sharpens it. */
const EXPONENT = 3
/** A frequency that is tuned up and down is otherwise tuned with grey. */
const EVERY_DESIGN: Response['judgedOn'] = ['eroded', 'nominal', 'dilated']

/**
 * Where modes cross, a single one has no gradient, but a symmetric function of the whole cluster has. So mode n is kept
 * up through a power mean of it and all above, and kept down through one of it and all below.
 */
class ModeBound {
  private readonly estimates: Record<Side, PNormAggregate>

  constructor(
    private readonly analysis: Eigen,
    /** Counted from 0. */
    private readonly mode: () => number,
    { model }: ResponseContext,
    private readonly key: string,
  ) {
    this.estimates = {
      lower: new PNormAggregate(model, `${key}/lower`),
      upper: new PNormAggregate(model, `${key}/upper`),
    }
  }

  /** Zero for the modes on the other side. */
  private powers(side: Side): Float64Array {
    const mode = this.mode()
    return Float64Array.from(this.analysis.values(), (value, i) =>
      side === 'lower' ? Number(i >= mode) * value ** -EXPONENT : Number(i <= mode) * value ** EXPONENT,
    )
  }

  adapt(continuation: Continuation): void {
    for (const side of ['lower', 'upper'] as const) this.estimates[side].adapt(this.powers(side), continuation)
  }

  value(): number {
    const value = this.analysis.values()[this.mode()]
    if (value !== undefined) return value
    if (this.analysis instanceof BucklingAnalysis) return this.analysis.searchedUpTo
    throw new SolveError(`"${this.analysis.name}" has no mode ${this.mode() + 1} on this grid. Use smaller elements.`)
  }

  term(side: Side): Term {
    const { analysis } = this
    const values = analysis.values()
    if (this.mode() >= values.length) return { value: this.value(), addGradient: () => undefined }
    const powers = this.powers(side)
    const mean = this.estimates[side].of(powers)
    const value = mean.value ** (1 / (side === 'lower' ? -EXPONENT : EXPONENT))
    return {
      value,
      addGradient: (gradientOf) => {
        const weights = [...mean.sensitivities()].map(
          (sensitivity, i) => (sensitivity * powers[i] * value) / (mean.value * values[i]),
        )
        analysis.addGradient(gradientOf(analysis.structure), weights, `${this.key}/${side}`)
      },
    }
  }
}

/** Has the analysis find a mode, counted from 0, and while the design moves also those close above it. */
function trackCluster(analysis: Eigen, mode: number, { isMoving }: ResponseContext): void {
  const spare = analysis.structure.exported && !isMoving ? 0 : MAX_SPARE
  analysis.spectrum.demand((found) => Math.max(mode + 1, allUpTo(CLUSTER * found[mode], found, 1, mode + 1 + spare)))
}

/** offset + factor · term */
const shifted = (term: Term, offset: number, factor: number): Term => ({
  value: offset + factor * term.value,
  addGradient: (gradientOf) =>
    gradientsOf(term).forEach((own, structure) => addScaled(gradientOf(structure), factor, own)),
})

const leastOf = (terms: Term[], side: Side): Term[] =>
  side === 'lower' ? terms : [terms.reduce((a, b) => (b.value < a.value ? b : a))]

const adapting = (bounds: ModeBound[]): Pick<Response, 'adapt'> => ({
  adapt: (continuation) => bounds.forEach((bound) => bound.adapt(continuation)),
})

/** The least of one mode over several analyses. */
function leastMode(analyses: Eigen[], mode: number, context: ResponseContext): Response {
  const bounds = analyses.map((analysis, i) => {
    trackCluster(analysis, mode, context)
    return new ModeBound(analysis, () => mode, context, `${context.key}/${i}`)
  })
  return {
    ...adapting(bounds),
    value: () => Math.min(...bounds.map((bound) => bound.value())),
    terms: (side) =>
      leastOf(
        bounds.map((bound) => bound.term(side)),
        side,
      ),
  }
}

function modalAnalyses(name: string | undefined, context: ResponseContext, raised = false): ModalAnalysis[] {
  const found = analysesFor(name, context, (each: Analysis) => each instanceof ModalAnalysis, 'a modal analysis')
  for (const { spectrum } of found) spectrum.addBound(raised ? 'lower' : 'any')
  return found
}

export function frequencyResponse(
  spec: ResponseSpecOf<'frequency'> & { max?: number },
  context: ResponseContext,
): Response {
  const raised = spec.max === undefined && !context.path.includes('minimize')
  const subject = [spec.mode, subjectOf(spec.analysis)].filter(Boolean).join(' ')
  return { ...leastMode(modalAnalyses(spec.analysis, context, raised), (spec.mode ?? 1) - 1, context), subject }
}

export function loadFactorResponse(spec: ResponseSpecOf<'loadFactor'>, context: ResponseContext): Response {
  const analyses = analysesFor(
    spec.analysis,
    context,
    (each) => each instanceof BucklingAnalysis,
    'a buckling analysis',
  )
  const limits = context.model.study.optimization?.constraints ?? []
  const alone = limits.every(({ response }) => responseNamed(response).measuresAmount)
  // A moved support presses less on a softer part.
  const forced = analyses.every(({ loads }) => !loads.source.system.boundary.prescribed)
  return {
    ...leastMode(analyses, 0, context),
    subject: subjectOf(spec.analysis),
    judgedOn: alone ? ['eroded'] : undefined,
    solidIsBest: forced ? { side: 'lower', margin: 2 } : undefined,
  }
}

/** The distance from a frequency to the nearest mode. It is negative while a mode is on the wrong side of `modesBelow`. */
export function frequencyGapResponse(spec: ResponseSpecOf<'frequencyGap'>, context: ResponseContext): Response {
  const { around, modesBelow } = spec
  const gaps = modalAnalyses(spec.analysis, context).map((analysis, i) => {
    const below = (): number => modesBelow ?? analysis.values().filter((value) => value < around).length
    if (modesBelow !== undefined) trackCluster(analysis, modesBelow, context)
    else analysis.spectrum.demand((found) => allUpTo(toEigenvalue(around), found, 3))
    const under = new ModeBound(analysis, () => below() - 1, context, `${context.key}/${i}/under`)
    const over = new ModeBound(analysis, below, context, `${context.key}/${i}/over`)
    // With no mode below, that side repeats the other, so that the number of terms stays the same.
    const upward = (): Term => shifted(over.term('lower'), -around, 1)
    return {
      bounds: [under, over],
      value: () => Math.min(over.value() - around, below() > 0 ? around - under.value() : Infinity),
      terms: () => [
        upward(),
        ...(modesBelow === 0 ? [] : [below() > 0 ? shifted(under.term('upper'), around, -1) : upward()]),
      ],
    }
  })
  return {
    ...adapting(gaps.flatMap(({ bounds }) => bounds)),
    subject: `at ${formatNumber(around)} Hz`,
    scale: around / 2,
    judgedOn: EVERY_DESIGN,
    value: () => Math.min(...gaps.map((gap) => gap.value())),
    terms: (side) =>
      leastOf(
        gaps.flatMap((gap) => gap.terms()),
        side,
      ),
  }
}

/** The largest |frequency / target − 1| of the lowest modes. */
export function frequencyErrorResponse(spec: ResponseSpecOf<'frequencyError'>, context: ResponseContext): Response {
  const errors = modalAnalyses(spec.analysis, context).flatMap((analysis, i) => {
    trackCluster(analysis, spec.targets.length - 1, context)
    return spec.targets.map((target, mode) => ({
      target,
      bound: new ModeBound(analysis, () => mode, context, `${context.key}/${i}/${mode}`),
    }))
  })
  const terms = (): Term[] =>
    errors.flatMap(({ bound, target }) => [
      shifted(bound.term('upper'), -1, 1 / target),
      shifted(bound.term('lower'), 1, -1 / target),
    ])
  return {
    ...adapting(errors.map(({ bound }) => bound)),
    subject: subjectOf(spec.analysis),
    scale: 0.5,
    judgedOn: EVERY_DESIGN,
    value: () => Math.max(...errors.map(({ bound, target }) => Math.abs(bound.value() / target - 1))),
    terms: (side) => largestOf(terms(), side),
  }
}
