import { weightedSum } from '../../algebra/dense/block'
import { addSparse, dotSparse } from '../../algebra/sparse-vectors'
import type { SparseVector } from '../../algebra/types'
import { addScaled, dotProduct, maxMagnitude, sum } from '../../core/arrays'
import type { Structure } from '../../fem/structure'
import type { TransientSpec } from '../../study/schema/dynamics'
import { formatNumber } from '../../study/units'
import { perRevision, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import { toHertz } from '../eigen/vibration'
import { governingStates, StressEnvelope } from '../stress/stress-envelope'
import {
  adjointLoadOverSeries,
  sensitivitiesByCoordinate,
  type DifferentiableSource,
  type StressSensitivity,
  type StressSource,
} from '../stress/stress-history'
import { probeRows } from './excitation'
import { evenTimes, leadingFrequency, sampleHistory } from './history'
import { ModalBasis, zeroSensitivities, type ReducedSensitivities } from './modal-basis'
import { TimeResponse, type Start } from './time-response'
import { transientLoading, transientProblem, type TransientProblem } from './transient-problem'
import { transientReport, type TransientResult } from './transient-report'

const MAX_MODES_UNASKED = 24
/** So many steps in the period of a mode find its peaks within half a per cent. */
const STEPS_IN_PERIOD = 32
const MAX_STEPS_FOR_MODES = 2 ** 18
/** A mode sets the step when it can move by this fraction of the largest. */
const NOTICEABLE = 0.01
/** The modes cover the load when less than this fraction of the motion, by energy norm, is residual vectors ringing. */
const UNCOVERED = 0.1

/** The response to loads over time, by mode superposition. */
export class TransientAnalysis implements Analysis<TransientResult> {
  readonly name: string
  readonly structure: Structure
  readonly basis: ModalBasis
  /** The components of each probe's displacement, as weights on the unknowns. */
  readonly probes: Map<string, SparseVector[]>
  private readonly response: () => TimeResponse
  private readonly stress: DifferentiableSource
  private readonly envelope: StressEnvelope

  private constructor(private readonly problem: TransientProblem) {
    const { spec, vibration, loads, histories, initialVelocity, releasedFrom, preload } = problem
    const { model, structure, vibrating } = vibration.system
    this.name = spec.name
    this.structure = structure
    this.probes = probeRows(model, structure)
    const frequency = initialVelocity || releasedFrom ? Infinity : Math.max(...histories.map(leadingFrequency))
    this.basis = new ModalBasis(spec, vibration, loads, { frequency, most: MAX_MODES_UNASKED })
    if (initialVelocity) this.basis.residualLoads.set('momentum', () => vibrating.mass.times(initialVelocity))
    if (releasedFrom) this.basis.extraShapes.push(() => releasedFrom.state().displacement)
    this.response = perRevision(model, () => {
      const start = this.start()
      const times = evenTimes(spec.duration, this.steps(start))
      const factors = histories.map((history) => sampleHistory(history, times))
      return new TimeResponse(this.basis.reduced(), times[1], factors, times.length, start, structure.compute.interrupt)
    })
    const history = perRevision(model, () => {
      const { coordinates, instants } = this.response()
      const { shapes } = this.basis.reduced()
      const stresses = shapes.map((shape) => structure.material.stress(shape))
      if (!preload) return { shapes, stresses, coordinates }
      return {
        shapes: [...shapes, preload.state().displacement],
        stresses: [...stresses, preload.stress()],
        coordinates: [...coordinates, new Float64Array(instants).fill(1)],
      }
    })
    const loading = transientLoading(problem, () => governingStates(history()))
    this.stress = { structure, loading, history, addGradient: this.addStressGradient.bind(this) }
    this.envelope = new StressEnvelope(model, this.stress)
  }

  static async create(spec: TransientSpec, context: AnalysisContext): Promise<TransientAnalysis> {
    return new TransientAnalysis(await transientProblem(spec, context))
  }

  private start(): Start {
    const { shapes } = this.basis.reduced()
    const project = (field?: Float64Array): number[] => {
      const momentum = field && this.basis.system.vibrating.mass.times(field)
      return shapes.map((shape) => (momentum ? dotProduct(shape, momentum) : 0))
    }
    const { releasedFrom, initialVelocity } = this.problem
    return { displacement: project(releasedFrom?.state().displacement), velocity: project(initialVelocity) }
  }

  /** The highest frequency that the steps should show. Each step is exact, so only the peaks between them are at stake. */
  private noticeableFrequency({ displacement, velocity }: Start): number {
    const { eigenvalues, loads, rigidCount, modeCount } = this.basis.reduced()
    const { histories } = this.problem
    const heights = histories.map(({ factors }) => maxMagnitude(factors))
    const loadFrequencies = histories.map(leadingFrequency)
    const statics = eigenvalues.map((value, i) => heights.map((height, k) => Math.abs(height * loads[i][k]) / value))
    const free = (i: number): number => Math.hypot(displacement[i], velocity[i] / Math.sqrt(eigenvalues[i]))
    const modes = [...eigenvalues.keys()].slice(rigidCount, modeCount)
    const largest = Math.max(...modes.map((i) => free(i) + sum(statics[i])))
    // A load that is slow for a mode makes it ring by about the ratio of their frequencies.
    const ringing = (i: number): number =>
      free(i) + sum(statics[i].map((size, k) => size * Math.min(1, loadFrequencies[k] / toHertz(eigenvalues[i]))))
    return toHertz(Math.max(0, ...modes.filter((i) => ringing(i) > NOTICEABLE * largest).map((i) => eigenvalues[i])))
  }

  private steps(start: Start): number {
    const { duration, timeStep } = this.problem.spec
    const wanted = timeStep === undefined ? STEPS_IN_PERIOD * duration * this.noticeableFrequency(start) : 0
    let { steps } = this.problem
    while (steps < wanted && 2 * steps <= MAX_STEPS_FOR_MODES) steps *= 2
    return steps
  }

  /** A probe's displacement, as a series for each axis. */
  motionOf(probe: string): Float64Array[] {
    const { coordinates } = this.response()
    return (this.probes.get(probe) ?? []).map((row) => {
      const steady = this.problem.preload ? dotSparse(row, this.problem.preload.state().displacement) : 0
      return weightedSum(coordinates, this.basis.shown(row)).map((value) => value + steady)
    })
  }

  /** gradient += ∂J/∂ρ, given ∂J/∂(a probe's displacement) laid out as `motionOf` gives it. */
  addMotionGradient(gradient: Float64Array, probe: string, byMotion: Float64Array[], key: string): void {
    const { basis } = this
    const { coordinates } = this.response()
    const rows = this.probes.get(probe) ?? []
    const sensitivities = zeroSensitivities(basis.reduced())
    const bySteady = this.structure.nodalVector()
    rows.forEach((row, axis) => {
      basis.addFrameSensitivities(
        sensitivities,
        row,
        coordinates.map((series) => dotProduct(series, byMotion[axis])),
      )
      addSparse(bySteady, sum(byMotion[axis]), row)
    })
    const shown = rows.map((row) => basis.shown(row))
    const byCoordinates = coordinates.map((_, j) =>
      weightedSum(
        byMotion,
        shown.map((along) => along[j]),
      ),
    )
    this.addCoordinateGradient(gradient, sensitivities, byCoordinates, key)
    this.problem.preload?.addAdjointGradient(gradient, bySteady, `${key}/steady`)
  }

  private addCoordinateGradient(
    gradient: Float64Array,
    sensitivities: ReducedSensitivities,
    byCoordinates: Float64Array[],
    key: string,
  ): void {
    const byStart = this.response().addSensitivities(sensitivities, byCoordinates)
    this.basis.addGradient(gradient, sensitivities, key)
    const { initialVelocity, releasedFrom } = this.problem
    const { shapes } = this.basis.reduced()
    const { mass } = this.basis.system.vibrating
    if (initialVelocity) {
      const outside = initialVelocity.slice()
      addScaled(outside, -1, weightedSum(shapes, this.start().velocity))
      mass.addGradient(gradient, 1, weightedSum(shapes, byStart.velocity), outside)
    }
    releasedFrom?.addAdjointGradient(gradient, mass.times(weightedSum(shapes, byStart.displacement)), `${key}/start`)
  }

  private addStressGradient(gradient: Float64Array, found: StressSensitivity[], key: string): void {
    const { coordinates, factors, instants } = this.response()
    const { stresses } = this.stress.history()
    const byCoordinates = coordinates.map((_, j) => sensitivitiesByCoordinate(found, stresses[j], instants))
    this.addCoordinateGradient(gradient, zeroSensitivities(this.basis.reduced()), byCoordinates, key)
    const over = (series: Float64Array): Float64Array => adjointLoadOverSeries(this.structure, found, series)
    this.basis.addResidualGradient(gradient, coordinates.map(over), factors.map(over), key)
    this.problem.preload?.addAdjointGradient(gradient, over(new Float64Array(instants).fill(1)), `${key}/steady`)
  }

  /** For fatigue. */
  stressSources(): StressSource[] {
    return [this.stress]
  }

  /** For limits on stress. */
  vonMisesFields(): StressEnvelope[] {
    return [this.envelope]
  }

  private warnOfModes(strainEnergy: Float64Array, naturalFrequencies: number[]): void {
    const { eigenvalues, loads, modeCount } = this.basis.reduced()
    const { coordinates, factors, instants } = this.response()
    const ringing = new Float64Array(instants)
    for (let j = modeCount; j < eigenvalues.length; j++) {
      const dynamic = weightedSum([coordinates[j], ...factors], [1, ...loads[j].map((load) => -load / eigenvalues[j])])
      dynamic.forEach((value, now) => (ringing[now] += (eigenvalues[j] * value * value) / 2))
    }
    const fraction = Math.sqrt(maxMagnitude(ringing) / maxMagnitude(strainEnergy))
    if (fraction > UNCOVERED) {
      const reach = formatNumber(naturalFrequencies[naturalFrequencies.length - 1])
      this.structure.warn(
        `The ${naturalFrequencies.length} modes of "${this.name}" reach ${reach} Hz, which does not cover its load: about ` +
          `${Math.round(100 * fraction)}% of the strain is faster. Raise "modes", or let the load rise more slowly.`,
      )
    }
    const [step, frequency] = [this.problem.spec.duration / (instants - 1), this.noticeableFrequency(this.start())]
    if (step * frequency <= 1 / 8) return
    this.structure.warn(
      `Steps of ${formatNumber(step)} s may miss the peaks of "${this.name}", which rings at ${formatNumber(frequency)} Hz. ` +
        'Lower the timeStep, or shorten the duration.',
    )
  }

  report(): AnalysisReport<TransientResult> {
    const { eigenvalues, rigidCount, modeCount } = this.basis.reduced()
    const { coordinates, instants } = this.response()
    const { field, state, peaks, figures } = this.envelope.summary()
    const strainEnergy = new Float64Array(instants)
    coordinates.forEach((series, j) => series.forEach((z, now) => (strainEnergy[now] += (eigenvalues[j] * z * z) / 2)))
    const naturalFrequencies = eigenvalues.slice(rigidCount, modeCount).map(toHertz)
    this.warnOfModes(strainEnergy, naturalFrequencies)
    const motion = {
      times: evenTimes(this.problem.spec.duration, instants - 1),
      probes: new Map([...this.probes.keys()].map((name) => [name, this.motionOf(name)])),
      strainEnergy,
      envelope: field,
      peakInstant: state,
      displacementAt: (now: number): Float64Array => this.basis.displacement(coordinates.map((series) => series[now])),
    }
    return transientReport(this.problem, motion, {
      peaks: { naturalFrequencies, ...peaks },
      figures,
      loading: this.stress.loading,
    })
  }
}
