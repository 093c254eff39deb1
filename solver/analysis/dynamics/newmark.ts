import { weightedSum } from '../../algebra/dense/block'
import { admissible, type ElasticSystem } from '../../algebra/eigen/modes'
import { solveStiffened } from '../../algebra/eigen/stiffened-solve'
import { dotSparse } from '../../algebra/sparse-vectors'
import type { LinearSolver, LowRankTerm, SparseVector } from '../../algebra/types'
import { addScaled, dotProduct } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { nodalForces } from '../../fem/boundary/loads'
import type { TransientSpec } from '../../study/schema/dynamics'
import { formatNumber } from '../../study/units'
import type { Analysis, AnalysisContext, AnalysisReport } from '../analysis'
import { toHertz } from '../eigen/vibration'
import { vonMisesField } from '../stress/stress'
import { judge, summarizeStress } from '../stress/stress-peaks'
import { probeRows } from './excitation'
import { evenTimes, sampleHistory } from './history'
import { transientLoading, transientProblem, type TransientProblem } from './transient-problem'
import { frameInstants, transientReport, type TransientResult } from './transient-report'

/** With fewer steps in a period, the method lengthens it by more than 1%. */
/** A verifying mesh is refined for the most stressed state, and for one of so many of those that are shown. */
const GOVERNING_STRIDE = 12
const MIN_STEPS_IN_PERIOD = 18

const scaled = (terms: LowRankTerm[], factor: number): LowRankTerm[] =>
  terms.map(({ vectors, core }) => ({ vectors, core: core.map((value) => factor * value) }))

/**
 * The response over time of the whole mesh, by Newmark's average acceleration, which adds no damping of its own:
 * (K + 2C/Δt + 4M/Δt²) Δu = fₙ + fₙ₊₁ − 2K uₙ + 4M vₙ/Δt, and vₙ₊₁ = 2Δu/Δt − vₙ.
 */
export class DirectTransient implements Analysis<TransientResult> {
  readonly name: string
  private readonly probes: Map<string, SparseVector[]>

  private constructor(private readonly problem: TransientProblem) {
    const { model, structure } = problem.vibration.system
    this.name = problem.spec.name
    this.probes = probeRows(model, structure)
  }

  static async create(spec: TransientSpec, context: AnalysisContext): Promise<DirectTransient> {
    if (spec.damping?.ratio !== undefined) {
      const reason = 'needs modes, and the direct method has none. Give alpha and beta: ratio = α/2ω + βω/2.'
      throw new InputError(reason, [...context.path, 'damping', 'ratio'])
    }
    if (spec.modes) throw new InputError('is not used by the direct method. Remove it.', [...context.path, 'modes'])
    return new DirectTransient(await transientProblem(spec, context))
  }

  /** Rigid motion is allowed. A preload turns with a free part, so its stress stiffness acts on the deformation alone. */
  private elastic(): ElasticSystem {
    const { vibration } = this.problem
    const { applyPrestress, ...system } = vibration.elastic()
    const rigid = vibration.system.vibrating.rigid()
    if (!applyPrestress) return { ...system, rigid: [] }
    const onDeformation = (x: Float64Array, out: Float64Array): void => {
      const deformation = x.slice()
      rigid.removeMotion(deformation)
      applyPrestress(deformation, out)
      rigid.balance(out)
    }
    return { ...system, rigid: [], applyPrestress: onDeformation }
  }

  /** The matrix of a step over 1 + 2β/Δt, which leaves the supports' springs as they are. */
  private stepSystem(solver: LinearSolver, step: number): { system: ElasticSystem; divisor: number } {
    const { vibration, spec } = this.problem
    const { structure, boundary, connections, vibrating } = vibration.system
    const { alpha = 0, beta = 0 } = spec.damping ?? {}
    const divisor = 1 + (2 * beta) / step
    const inertia = (4 / step ** 2 + (2 * alpha) / step) / divisor
    solver.update({
      stiffness: structure.material.stiffness,
      mass: vibrating.mass.weights.map((weight) => inertia * weight),
      springs: boundary.springs,
      lowRank: [
        ...boundary.lowRank,
        ...scaled(connections.mass, inertia),
        ...scaled(connections.damping, 2 / step / divisor),
      ],
    })
    return { system: { ...this.elastic(), solver }, divisor }
  }

  /** Calls `visit` with the displacement and the elastic forces at each instant. */
  private integrate(
    times: Float64Array,
    visit: (now: number, displacement: Float64Array, forces: Float64Array) => void,
  ): void {
    const { vibration, loads, histories, releasedFrom, initialVelocity } = this.problem
    const { structure, vibrating, model } = vibration.system
    const step = times[1]
    const forces = loads.map((loadCase) => nodalForces(vibrating.mass, loadCase))
    const factors = histories.map((history) => sampleHistory(history, times))
    const displacement = releasedFrom?.state().displacement.slice() ?? structure.nodalVector()
    const [elastic, change] = [structure.nodalVector(), structure.nodalVector()]
    // The momentum stands in for the velocity, which at the start need not obey the supports.
    const momentum = vibrating.mass.times(initialVelocity ?? change)
    const applyStiffness = admissible(this.elastic()).right
    const solver = vibration.system.createSolver()
    try {
      const { system, divisor } = this.stepSystem(solver, step)
      for (let now = 0; ; now++) {
        structure.compute.interrupt()
        applyStiffness(displacement, elastic)
        visit(now, displacement, elastic)
        if (now === times.length - 1) return
        const weights = [-2, 4 / step, ...factors.map((series) => series[now] + series[now + 1])]
        const load = weightedSum(
          [elastic, momentum, ...forces],
          weights.map((weight) => weight / divisor),
        )
        solveStiffened(system, load, change, model.tolerance)
        addScaled(displacement, 1, change)
        vibrating.mass.times(change).forEach((value, i) => (momentum[i] = (2 / step) * value - momentum[i]))
      }
    } finally {
      solver.dispose()
    }
  }

  report(): AnalysisReport<TransientResult> {
    const { problem } = this
    const { spec, steps, preload } = problem
    const { structure, vibrating } = problem.vibration.system
    const times = evenTimes(spec.duration, steps)
    const probes = new Map(
      [...this.probes].map(([name, rows]) => [name, rows.map(() => new Float64Array(times.length))]),
    )
    const [strainEnergy, envelope] = [
      new Float64Array(times.length),
      new Float64Array(structure.discretization.recovery.pointCount),
    ]
    const shown = new Map(frameInstants(problem, steps).map((now) => [now, structure.nodalVector()]))
    const peak = { stress: -1, instant: 0, displacement: structure.nodalVector() }
    const loading = transientLoading(problem, () => [
      peak.displacement,
      ...[...shown.values()].filter((_, i) => i % GOVERNING_STRIDE === 0),
    ])
    this.integrate(times, (now, whole, forces) => {
      const displacement = whole.slice()
      if (spec.inertiaRelief) vibrating.rigid().removeMotion(displacement)
      shown.get(now)?.set(displacement)
      strainEnergy[now] = dotProduct(whole, forces) / 2
      const total = preload ? weightedSum([displacement, preload.state().displacement], [1, 1]) : displacement
      for (const [name, series] of probes)
        this.probes.get(name)?.forEach((row, axis) => (series[axis][now] = dotSparse(row, total)))
      const field = vonMisesField(structure, structure.material.stress(total))
      field.forEach((value, e) => (envelope[e] = Math.max(envelope[e], value)))
      const stress = judge(loading, field).value
      if (stress > peak.stress) Object.assign(peak, { stress, instant: now, displacement })
    })
    this.warnOfStep(peak.displacement.slice(), strainEnergy[peak.instant], times[1])
    const displacementAt = (now: number): Float64Array => shown.get(now) ?? peak.displacement
    const motion = { times, probes, strainEnergy, envelope, peakInstant: peak.instant, displacementAt }
    return transientReport(problem, motion, { ...summarizeStress(loading, envelope), loading })
  }

  /** Rayleigh's quotient of the most stressed state tells the frequency that matters. */
  private warnOfStep(displacement: Float64Array, energy: number, step: number): void {
    const { structure, vibrating } = this.problem.vibration.system
    vibrating.rigid().removeMotion(displacement)
    const frequency = toHertz((2 * energy) / dotProduct(displacement, vibrating.mass.times(displacement)))
    if (!(step * frequency * MIN_STEPS_IN_PERIOD > 1)) return
    const enough = formatNumber(1 / (2 * MIN_STEPS_IN_PERIOD * frequency), 2)
    structure.warn(
      `The steps of "${this.name}" are too long for its ${formatNumber(frequency)} Hz. Use a timeStep of ${enough} s.`,
    )
  }
}
