import { sum } from '../../core/arrays'
import type { MechanismSystem } from '../mechanism/system'
import { integrateStages, parabolaAt, REAL_EIGENVALUE, STAGE_TIMES, StageSolver } from './radau'

/** One accepted step: the states of its three stages, of which the last is its end. */
export interface Step {
  size: number
  stages: Float64Array[]
  active: Uint8Array
}

/** Deformation is held to this many times the tolerance, as a fraction of its largest so far. */
const SHAPE_TOLERANCE_FACTOR = 1000
const NEWTON_FRACTION = 0.01
/** A position left wrong by δ shows as δ/h² in the next accelerations, so these have a limit of their own. */
const ACCELERATION_TOLERANCE_FACTOR = 0.1
const ROUND_OFF = 1e-13
const MAX_ITERATIONS = 12
/** A factorization is used again while Newton's method needs no more iterations than this. */
const QUICK_ITERATIONS = 2
const AT_START = parabolaAt(0)

/** Takes single steps of the index-3 equations. Every stage meets the constraints themselves, so nothing drifts. */
export class Stepper {
  readonly solver: StageSolver
  private readonly corrections: Float64Array[]
  private readonly before: Float64Array[]
  private readonly change: Float64Array
  private readonly velocityChange: Float64Array
  /** The coordinates of each flexible body, and the largest √(pᵀKp) that it has had. */
  private readonly blocks: { from: number; to: number; peak: number }[]
  private peakAcceleration = 0
  private factored?: { size: number; active: Uint8Array }

  constructor(
    private readonly system: MechanismSystem,
    private readonly tolerance: number,
  ) {
    const { unknownCount, coordinateCount, equations, stiffness, linkage } = system
    this.solver = new StageSolver(system)
    this.corrections = STAGE_TIMES.map(() => new Float64Array(unknownCount))
    this.before = STAGE_TIMES.map(() => new Float64Array(coordinateCount))
    this.change = new Float64Array(coordinateCount)
    this.velocityChange = new Float64Array(coordinateCount)
    this.blocks = equations.frames.flatMap(({ modal }) => {
      if (modal.length === 0) return []
      const from = modal[0].index
      const peak =
        (ROUND_OFF * linkage.size * Math.sqrt(stiffness[from])) / (NEWTON_FRACTION * tolerance * SHAPE_TOLERANCE_FACTOR)
      return [{ from, to: from + modal.length, peak }]
    })
  }

  private energyNorm(values: Float64Array, from: number, to: number): number {
    const { stiffness } = this.system
    let total = 0
    for (let i = from; i < to; i++) total += stiffness[i] * values[i] * values[i]
    return Math.sqrt(total)
  }

  private rigidNorm(values: Float64Array, offset = 0): number {
    const { sizes, equations } = this.system
    let largest = 0
    for (let i = equations.shapeCount; i < sizes.length; i++)
      largest = Math.max(largest, Math.abs(values[offset + i]) / sizes[i])
    return largest
  }

  /** The size of a change in deformation against its tolerance. A body that hardly deforms is judged by the others. */
  private shapeError(change: Float64Array, state: Float64Array): number {
    const peaks = this.blocks.map(({ from, to, peak }) => Math.max(peak, this.energyNorm(state, from, to)))
    const least = 0.03 * Math.max(...peaks)
    const errors = this.blocks.map(({ from, to }, i) => this.energyNorm(change, from, to) / Math.max(peaks[i], least))
    return Math.max(0, ...errors) / (this.tolerance * SHAPE_TOLERANCE_FACTOR)
  }

  private predict(start: Float64Array, size: number, last?: Step): Float64Array[] {
    const { coordinateCount, stateSize } = this.system
    const block = new Float64Array(3 * stateSize)
    const stages = STAGE_TIMES.map((fraction, stage) => {
      const state = block.subarray(stage * stateSize, (stage + 1) * stateSize)
      state.set(start)
      if (last && size < 2.5 * last.size) {
        const [a, b, c] = parabolaAt(1 + (fraction * size) / last.size)
        const [x, y, z] = last.stages
        for (let i = 2 * coordinateCount; i < stateSize; i++) state[i] = a * x[i] + b * y[i] + c * z[i]
      }
      state[stateSize - 1] = start[stateSize - 1] + fraction * size
      return state
    })
    integrateStages(start, stages, size, coordinateCount)
    return stages
  }

  /** One Newton iteration. Gives how far the stages moved: of the frames, and of the shapes against their tolerance. */
  private correct(start: Float64Array, { size, stages, active }: Step): [rigid: number, shapes: number] {
    const { corrections, before, change } = this
    const { stageResiduals, coordinateCount: count } = this.system
    stageResiduals.run(stages, corrections)
    stages.forEach((state, stage) => {
      for (let i = 0; i < active.length; i++) if (!active[i]) corrections[stage][count + i] = state[3 * count + i]
      before[stage].set(state.subarray(0, count))
    })
    this.solver.solve(corrections)
    stages.forEach((state, stage) => {
      const correction = corrections[stage]
      for (let i = 0; i < correction.length; i++) state[2 * count + i] -= correction[i]
    })
    integrateStages(start, stages, size, count)
    change.fill(0)
    stages.forEach((state, stage) => {
      for (let i = 0; i < count; i++) change[i] = Math.max(change[i], Math.abs(state[i] - before[stage][i]))
    })
    return [this.rigidNorm(change), this.shapeError(change, stages[2])]
  }

  /** Gives the iterations that it took, or 0 if it failed. */
  private converge(start: Float64Array, step: Step): number {
    const plain = NEWTON_FRACTION * this.tolerance
    const floor = ROUND_OFF * (1 + this.rigidNorm(start))
    let previous = Infinity
    for (let iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
      const [rigid, shapes] = this.correct(start, step)
      const acceleration = Math.max(
        this.peakAcceleration,
        this.rigidNorm(step.stages[2], 2 * this.system.coordinateCount),
      )
      const allowed = Math.max(
        floor,
        Math.min(plain, ACCELERATION_TOLERANCE_FACTOR * this.tolerance * acceleration * step.size ** 2),
      )
      const error = Math.max(rigid / allowed, shapes / NEWTON_FRACTION)
      const rate = error / previous
      if (!Number.isFinite(error)) return 0
      // The first iteration may only have put the multipliers right.
      if (iteration > 1 && (error <= 1 || (rate < 0.5 && error * Math.max(rate / (1 - rate), 0.05) <= 1)))
        return iteration
      if (iteration > 2 && rate > 0.8)
        return rigid <= Math.max(plain, floor) && shapes <= NEWTON_FRACTION ? iteration : 0
      previous = error
    }
    return 0
  }

  /** Makes a state's velocities meet the joints. What a long step leaves wrong in them would hit a short one as a blow. */
  projectVelocities(state: Float64Array, size: number, active: Uint8Array): void {
    const { coordinateCount: count, constraintRates } = this.system
    this.factored = undefined
    this.solver.linearize(state)
    if (!this.solver.factor(size, active)) return
    const correction = this.corrections[0].fill(0)
    constraintRates
      .run(state)
      .forEach((rate, i) => (correction[count + i] = active[i] * rate * (REAL_EIGENVALUE * size) ** 2))
    this.solver.solveReal(correction)
    for (let i = 0; i < count; i++) state[count + i] -= correction[i]
  }

  /** Undefined when Newton's method finds no solution. */
  attempt(start: Float64Array, size: number, active: Uint8Array, last?: Step): Step | undefined {
    const reusable = this.factored?.active === active && Math.abs(this.factored.size / size - 1) < 1e-6
    const step: Step = { size, stages: this.predict(start, size, last), active }
    if (!reusable) {
      this.solver.linearize(step.stages[1])
      this.factored = this.solver.factor(size, active) ? { size, active } : undefined
      if (!this.factored) return undefined
    }
    const taken = this.converge(start, step)
    // A load with no value may show in a driver's force alone, and in no position.
    const iterations = Number.isFinite(sum(step.stages[2])) ? taken : 0
    if (iterations === 0 || iterations > QUICK_ITERATIONS) this.factored = undefined
    if (iterations === 0) return reusable ? this.attempt(start, size, active, last) : undefined
    // Even a step that proves too long shows how much the bodies will deform, which the first steps must know.
    for (const block of this.blocks)
      block.peak = Math.max(block.peak, this.energyNorm(step.stages[2], block.from, block.to))
    return step
  }

  accept({ stages }: Step): void {
    this.peakAcceleration = Math.max(this.peakAcceleration, this.rigidNorm(stages[2], 2 * this.system.coordinateCount))
  }

  /**
   * The error of the last attempt against the tolerance: its difference from an embedded formula of order 3, passed
   * through one implicit Euler step so that stiff shapes do not inflate it (Hairer and Wanner).
   */
  error(start: Float64Array, { size, stages }: Step): number {
    const { change, velocityChange, solver } = this
    const { coordinateCount: count, jacobian } = this.system
    const gamma = REAL_EIGENVALUE * size
    const [x, y, z] = stages
    const missed = (i: number): number =>
      gamma * (start[i] - AT_START[0] * x[i] - AT_START[1] * y[i] - AT_START[2] * z[i])
    for (let i = 0; i < count; i++) {
      change[i] = missed(count + i)
      velocityChange[i] = missed(2 * count + i)
    }
    const filtered = this.corrections[0].fill(0)
    const { rows, columns, powers } = jacobian
    const { entries } = solver
    for (let i = 0; i < entries.length; i++) {
      const column = columns[i]
      if (powers[i] === 2 || column >= count) continue
      const moved = powers[i] === 0 ? change[column] + gamma * velocityChange[column] : gamma * change[column]
      filtered[rows[i]] += entries[i] * moved
    }
    solver.solveReal(filtered)
    // Where joints fix the positions, the velocities still tell whether the step follows the motion.
    for (let i = 0; i < count; i++) change[i] -= filtered[i]
    const rigid = Math.max(this.rigidNorm(filtered), this.rigidNorm(change))
    return Math.max(rigid / this.tolerance, this.shapeError(filtered, z))
  }
}
