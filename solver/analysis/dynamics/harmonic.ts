import type { SparseVector } from '../../algebra/types'
import { InputError } from '../../core/errors'
import { buildLoadCase } from '../../fem/boundary/loads'
import type { Structure } from '../../fem/structure'
import type { HarmonicSpec } from '../../study/schema/dynamics'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import { preloadOf } from '../eigen/prestress'
import { toHertz, Vibration } from '../eigen/vibration'
import { governingStates, StressEnvelope } from '../stress/stress-envelope'
import {
  adjointLoadOverSeries,
  sensitivitiesByCoordinate,
  type StressHistory,
  type StressSensitivity,
} from '../stress/stress-history'
import { loadingOf, supportedSystem } from '../supported-system'
import { baseLoad, checkExcitation, probeRows } from './excitation'
import { FrequencyResponse, magnitude, multiplyRows, peakBetween, type ComplexVector } from './frequency-response'
import { harmonicReport, type HarmonicResult, type HarmonicSolution } from './harmonic-report'
import { ModalBasis, zeroSensitivities } from './modal-basis'

export interface WeightedResponse {
  weight: number
  response: FrequencyResponse
}

const DEFAULT_STEPS = 200
const MAX_MODES_UNASKED = 48

const byShape = (states: ComplexVector[], part: keyof ComplexVector): number[][] =>
  states[0][part].map((_, j) => states.map((state) => state[part][j]))

/** The steady response to loads that vary as cos ωt, by mode superposition. */
export class HarmonicAnalysis implements Analysis<HarmonicResult>, HarmonicSolution {
  readonly name: string
  readonly structure: Structure
  readonly basis: ModalBasis
  /** The components of each probe's displacement, as weights on the unknowns. */
  readonly probes: Map<string, SparseVector[]>
  /** At the frequencies asked for. A sweep also has its resonances, so that no peak falls between two steps. */
  readonly responses: () => FrequencyResponse[]
  readonly envelope: StressEnvelope
  private readonly phases: number[]
  private readonly history: () => StressHistory

  private constructor(
    readonly spec: HarmonicSpec,
    vibration: Vibration,
    context: AnalysisContext,
  ) {
    const { system } = vibration
    const { model, path } = context
    const { structure } = system
    this.name = spec.name
    this.structure = structure
    this.phases = [...new Set(spec.loads.map(({ phase = 0 }) => phase))]
    const loads = this.phases.map((own) =>
      buildLoadCase(system.connections, spec.loads, [...path, 'loads'], ({ phase = 0 }) => phase === own),
    )
    const excitation = spec.base?.acceleration ?? spec.base?.displacement
    if (excitation) loads.push(baseLoad(system, excitation, context))
    checkExcitation(spec, system, loads, false, context)
    this.checkFrequencies(system.freeMotions.length > 0, context)
    this.basis = new ModalBasis(spec, vibration, loads, { frequency: this.highestFrequency, most: MAX_MODES_UNASKED })
    this.probes = probeRows(model, structure)
    this.responses = perRevision(model, () => this.frequencies().map((frequency) => this.responseAt(frequency)))
    this.history = perRevision(model, () => {
      const states = this.responses().map(({ coordinates }) => coordinates)
      const { shapes } = this.basis.reduced()
      const stresses = shapes.map((shape) => structure.material.stress(shape))
      return { shapes, stresses, coordinates: byShape(states, 'real'), imaginary: byShape(states, 'imaginary') }
    })
    const addGradient = this.addStressGradient.bind(this)
    const loading = loadingOf(system, loads, () => governingStates(this.history()))
    this.envelope = new StressEnvelope(model, { structure, loading, history: this.history, addGradient })
  }

  static async create(spec: HarmonicSpec, context: AnalysisContext): Promise<HarmonicAnalysis> {
    const system = supportedSystem(spec, context)
    return new HarmonicAnalysis(spec, new Vibration(system, await preloadOf(spec, system, context), spec.name), context)
  }

  get highestFrequency(): number {
    return this.spec.sweep?.to ?? Math.max(...(this.spec.frequencies ?? []))
  }

  private checkFrequencies(isFree: boolean, { path }: AnalysisContext): void {
    const { sweep, frequencies, damping = {} } = this.spec
    if (sweep && !damping.alpha && !damping.beta && ![damping.ratio].flat().every(Boolean)) {
      const reason = 'is needed for a sweep, or its peaks have no bound. Give it, such as { "ratio": 0.02 }.'
      throw new InputError(reason, [...path, 'damping'])
    }
    if (isFree && (sweep?.from === 0 || frequencies?.includes(0))) {
      const reason = 'has 0 Hz, at which a free part drifts without bound. Start above it.'
      throw new InputError(reason, [...path, sweep ? 'sweep' : 'frequencies'])
    }
  }

  private frequencies(): number[] {
    if (!this.spec.sweep) return this.spec.frequencies ?? []
    const { from, to, steps = DEFAULT_STEPS } = this.spec.sweep
    const { eigenvalues, damping } = this.basis.reduced()
    const resonances = eigenvalues.map((value, j) => toHertz(value - damping.get(j, j) ** 2 / 2))
    // Over a decade or more, equal ratios serve the low end better than equal steps.
    const at = (fraction: number): number =>
      from > 0 && to >= 10 * from ? from * (to / from) ** fraction : from + (to - from) * fraction
    const even = Array.from({ length: steps }, (_, step) => at(step / steps))
    return [...even, to, ...resonances.filter((frequency) => frequency > from && frequency < to)].sort((a, b) => a - b)
  }

  private responseAt(frequency: number): FrequencyResponse {
    const factors = { real: this.phases.map(Math.cos), imaginary: this.phases.map(Math.sin) }
    if (this.spec.base) {
      factors.real.push(this.spec.base.displacement ? -((2 * Math.PI * frequency) ** 2) : 1)
      factors.imaginary.push(0)
    }
    const coupled = this.basis.system.connections.damping.length > 0
    return new FrequencyResponse(this.basis.reduced(), coupled, frequency, factors)
  }

  /** Gives the complex displacement of a probe in any response of the present design. */
  gauge(probe: string): (response: FrequencyResponse) => ComplexVector {
    const rows = (this.probes.get(probe) ?? []).map((row) => this.basis.shown(row))
    return ({ coordinates }) => multiplyRows(rows, coordinates)
  }

  /** The highest peaks of a probe's amplitude, highest first. Those of a sweep are found between its steps. */
  peaks(probe: string, count: number): { amplitude: number; response: FrequencyResponse }[] {
    const [gauge, responses] = [this.gauge(probe), this.responses()]
    const sampled = responses.map((response) => ({ response, amplitude: magnitude(gauge(response)) }))
    const highest = (peaks: typeof sampled, most: number): typeof sampled =>
      [...peaks].sort((a, b) => b.amplitude - a.amplitude).slice(0, most)
    if (!this.spec.sweep) return highest(sampled, count)
    const tops = sampled.filter(({ amplitude }, i) => [i - 1, i + 1].every((k) => !(sampled[k]?.amplitude > amplitude)))
    const refined = highest(tops, count + 1).map((top) => {
      const [low, high] = [-1, 1].map((by) => (sampled[sampled.indexOf(top) + by] ?? top).response.frequency)
      const response = this.responseAt(peakBetween(low, high, (f) => magnitude(gauge(this.responseAt(f)))))
      return highest([top, { response, amplitude: magnitude(gauge(response)) }], 1)[0]
    })
    return highest(refined, count)
  }

  /** gradient += Σ weight · ∂amplitude/∂ρ at fixed frequencies, which at a peak is also the gradient of the peak. */
  addAmplitudeGradient(gradient: Float64Array, probe: string, weighted: WeightedResponse[], key: string): void {
    const { basis } = this
    const sensitivities = zeroSensitivities(basis.reduced())
    for (const { weight, response } of weighted) {
      const displacement = this.gauge(probe)(response)
      const factor = weight / (magnitude(displacement) || Infinity)
      const { real, imaginary } = response.coordinates
      const byCoordinates = { real: real.map(() => 0), imaginary: real.map(() => 0) }
      this.probes.get(probe)?.forEach((row, axis) => {
        const [x, y] = [factor * displacement.real[axis], factor * displacement.imaginary[axis]]
        basis.shown(row).forEach((along, j) => {
          byCoordinates.real[j] += x * along
          byCoordinates.imaginary[j] += y * along
        })
        basis.addFrameSensitivities(
          sensitivities,
          row,
          real.map((value, j) => x * value + y * imaginary[j]),
        )
      })
      response.addSensitivities(sensitivities, byCoordinates)
    }
    basis.addGradient(gradient, sensitivities, key)
  }

  private addStressGradient(gradient: Float64Array, found: StressSensitivity[], key: string): void {
    const { basis, structure } = this
    const [responses, { stresses, coordinates, imaginary = [] }] = [this.responses(), this.history()]
    const [byReal, byImaginary] = [Math.cos, Math.sin].map((part) =>
      stresses.map((stress) => sensitivitiesByCoordinate(found, stress, responses.length, part)),
    )
    const sensitivities = zeroSensitivities(basis.reduced())
    for (const state of new Set(found.map((sensitivity) => sensitivity.state))) {
      const at = (series: Float64Array): number => series[state]
      responses[state].addSensitivities(sensitivities, { real: byReal.map(at), imaginary: byImaginary.map(at) })
    }
    basis.addGradient(gradient, sensitivities, key)
    const factors = responses.map((response) => response.factors)
    const over = (real: ArrayLike<number>[], other: ArrayLike<number>[]): Float64Array[] =>
      real.map((series, j) => adjointLoadOverSeries(structure, found, series, other[j]))
    const byLoad = over(byShape(factors, 'real'), byShape(factors, 'imaginary'))
    basis.addResidualGradient(gradient, over(coordinates, imaginary), byLoad, key)
  }

  /** For limits on stress. */
  vonMisesFields(): StressEnvelope[] {
    return [this.envelope]
  }

  report(): AnalysisReport<HarmonicResult> {
    return harmonicReport(this)
  }
}
