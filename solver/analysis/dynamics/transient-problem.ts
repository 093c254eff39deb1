import { InputError, type StudyPath } from '../../core/errors'
import { buildLoadCase, type LoadCase } from '../../fem/boundary/loads'
import type { HistorySpec, TransientSpec } from '../../study/schema/dynamics'
import { formatNumber } from '../../study/units'
import type { AnalysisContext } from '../analysis'
import { preloadOf, staticNamed } from '../eigen/prestress'
import { Vibration } from '../eigen/vibration'
import type { Loading } from '../loading'
import type { StaticAnalysis } from '../static/static'
import { loadingOf, supportedSystem } from '../supported-system'
import { baseLoad, checkExcitation, uniformField } from './excitation'
import { readHistory, samplingError, STEADY, type History } from './history'

/** A transient analysis with its files read and its loads placed, for either method. */
export interface TransientProblem {
  spec: TransientSpec
  vibration: Vibration
  /** Loads with the same history are one case. */
  loads: LoadCase[]
  histories: History[]
  /** At every node. */
  initialVelocity?: Float64Array
  releasedFrom?: StaticAnalysis
  /** Its displacement and stress are added to the motion's. */
  preload?: StaticAnalysis
  /** The equal steps that the study asks for, or else that its histories need. */
  steps: number
}

const MIN_STEPS = 1000
export const MAX_STEPS = 2 ** 20
const SAMPLING_ERROR = 0.003

function stepsFor({ duration, timeStep, name }: TransientSpec, histories: History[], context: AnalysisContext): number {
  const error = (steps: number): number => Math.max(0, ...histories.map((each) => samplingError(each, duration, steps)))
  let steps = Math.ceil(duration / (timeStep ?? Infinity) - 1e-9)
  if (steps > MAX_STEPS) {
    throw new InputError(`makes ${formatNumber(steps)} steps, and ${MAX_STEPS} is the most. Raise it.`, [
      ...context.path,
      'timeStep',
    ])
  }
  if (timeStep === undefined) {
    // The rows of a measured history are evenly spaced, and steps that meet them miss nothing.
    const spacings = histories
      .filter(({ times }) => times.length > 2)
      .map(({ times }) => (times[times.length - 1] - times[0]) / (times.length - 1))
    const rows = Math.round(duration / Math.min(duration, ...spacings.filter(Boolean)))
    const met = rows * Math.ceil(MIN_STEPS / rows)
    steps = met <= MAX_STEPS && error(met) < error(MIN_STEPS) - 1e-9 && error(met) <= SAMPLING_ERROR ? met : MIN_STEPS
    while (2 * steps <= MAX_STEPS && error(steps) > SAMPLING_ERROR) steps *= 2
  }
  if (error(steps) > 10 * SAMPLING_ERROR) {
    const remedy = timeStep === undefined ? 'Shorten the duration.' : 'Lower the timeStep.'
    context.model.services.warn(
      `Steps of ${formatNumber(duration / steps)} s cut the corners of the history of "${name}". ${remedy}`,
    )
  }
  return Math.max(steps, 1)
}

export async function transientProblem(spec: TransientSpec, context: AnalysisContext): Promise<TransientProblem> {
  const { model, path } = context
  const system = supportedSystem(spec, context)
  const preload = await preloadOf(spec, system, context)
  const vibration = new Vibration(system, preload, spec.name)
  const shared = spec.history ? await readHistory(spec.history, model, [...path, 'history']) : STEADY
  const historyOf = async (own: HistorySpec | undefined, ...keys: StudyPath): Promise<History> =>
    own ? readHistory(own, model, [...path, ...keys, 'history']) : shared
  const keyOf = (load: TransientSpec['loads'][number]): string => JSON.stringify(load.history ?? null)
  const loads: LoadCase[] = []
  const histories: History[] = []
  for (const key of new Set(spec.loads.map(keyOf))) {
    const first = spec.loads.findIndex((load) => keyOf(load) === key)
    loads.push(buildLoadCase(system.connections, spec.loads, [...path, 'loads'], (load) => keyOf(load) === key))
    histories.push(await historyOf(spec.loads[first].history, 'loads', first))
  }
  if (spec.base) {
    loads.push(baseLoad(system, spec.base.acceleration, context))
    histories.push(await historyOf(spec.base.history, 'base'))
  }
  const releasedFrom =
    spec.releasedFrom === undefined
      ? undefined
      : await staticNamed(spec.releasedFrom, context, [...path, 'releasedFrom'], system)
  if (releasedFrom && (releasedFrom.system !== system || system.boundary.prescribed)) {
    const reason = `"${releasedFrom.name}" has other supports, or moves them. Give both the same supports, at rest.`
    throw new InputError(reason, [...path, 'releasedFrom'])
  }
  const initialVelocity = spec.initialVelocity?.some(Boolean) ? uniformField(system, spec.initialVelocity) : undefined
  checkExcitation(spec, system, loads, Boolean(initialVelocity ?? releasedFrom), context)
  for (const { times, factors } of histories) {
    const begins = times[Math.max(0, factors.findIndex((factor) => factor !== factors[0]) - 1)]
    if (times.length > 1 && begins >= spec.duration) {
      model.services.warn(`A history of "${spec.name}" first changes at ${formatNumber(begins)} s, after its duration.`)
    }
  }
  const steps = stepsFor(spec, histories, context)
  return { spec, vibration, loads, histories, initialVelocity, releasedFrom, preload: preload?.stiffness.source, steps }
}

export function transientLoading(problem: TransientProblem, displacements: Loading['displacements']): Loading {
  const statics = [problem.preload, problem.releasedFrom].flatMap((analysis) => analysis?.loadCase ?? [])
  return loadingOf(problem.vibration.system, [...problem.loads, ...statics], displacements)
}
