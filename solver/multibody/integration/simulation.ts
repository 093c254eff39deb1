import { InputError, SolveError, type Interrupt, type Warn } from '../../core/errors'
import { formatNumber } from '../../study/units'
import type { Program } from '../autodiff/program'
import { capitalized, CONSISTENT, Kinematics } from '../mechanism/kinematics'
import type { Source } from '../mechanism/linkage'
import type { MechanismSystem } from '../mechanism/system'
import { Stepper, type Step } from './stepper'

/** A motion. `states` are the start and the end of each step. */
export interface Trajectory {
  steps: Step[]
  states: Float64Array[]
  /** The index in `states` of each time that was asked for. */
  stops: number[]
  /** Why it ends early, if it does. */
  failure?: InputError | SolveError
}

export const DEFAULT_TOLERANCE = 1e-6
export const DEFAULT_OUTPUTS = 240
/** As a fraction of the duration. */
const SHORTEST_STEP = 1e-10
const MUCH_SHORTER = 0.6
const HISTORY_BYTES = 600e6
/** Failing steps mean a lock when some constraint adds no more than this to the others. */
const NEARLY_LOCKED = 0.01
/** Of an output interval. It keeps every stage of a step clear of the old time. */
const GIVE_WAY = 0.17

export const timeOf = (state: Float64Array): number => state[state.length - 1]

/** Even times from 0 to the duration, of which the nearest are moved onto the `marks`. */
export function outputTimes(duration: number, count: number, marks: number[] = []): number[] {
  const even = Array.from({ length: count + 1 }, (_, i) => (duration * i) / count)
  const inside = marks.filter((mark) => mark > 1e-6 * duration && mark < (1 - 1e-6) * duration)
  const isClear = (time: number): boolean => inside.every((mark) => Math.abs(mark - time) > (0.45 * duration) / count)
  return [...even.filter((time, i) => i === 0 || i === count || isClear(time)), ...inside].sort((a, b) => a - b)
}

/** A mechanism's equations with their starting state. It can be run again whenever the bodies' numbers have changed. */
export class Simulation {
  readonly kinematics: Kinematics
  readonly start: Float64Array
  private readonly corners: number[]
  private readonly curvatures: Program

  constructor(
    readonly system: MechanismSystem,
    private readonly warn: Warn,
  ) {
    const { equations, constraints } = system
    this.kinematics = new Kinematics(system)
    this.start = this.kinematics.start(warn)
    this.corners = [...new Set(equations.corners)].sort((a, b) => a - b)
    this.curvatures = system.compile(constraints.map(({ value }) => equations.rate(equations.rate(value))))
  }

  /** The sources of the constraints that are not enforced, since they repeat others. */
  redundant(active: Uint8Array): Source[] {
    return [...new Set(this.system.constraints.filter((_, i) => !active[i]).map(({ source }) => source))]
  }

  private startWithAccelerations({ solver }: Stepper, active: Uint8Array): Float64Array {
    const { coordinateCount, residual, equations, constraints } = this.system
    const state = this.start.slice()
    solver.linearize(state)
    const undecided = solver.factorInstant(active)
    if (undecided >= 0) {
      const { label, path } = (equations.coordinates[undecided] ?? constraints[undecided - coordinateCount]).source
      const reason = 'can move in a way that has no inertia at t = 0 s. Give the body inertia, or hold it with a joint.'
      throw new InputError(`${capitalized(label)} ${reason}`, path)
    }
    const unknowns = residual.run(state).slice()
    this.curvatures.run(state).forEach((value, i) => (unknowns[coordinateCount + i] = active[i] ? value : 0))
    solver.solveReal(unknowns)
    // A driver such as t^1.5 starts with no finite acceleration, and can still be followed.
    if (unknowns.every(Number.isFinite)) unknowns.forEach((value, i) => (state[2 * coordinateCount + i] = -value))
    return state
  }

  private explainFailure(state: Float64Array, size: number): never {
    const { kinematics, system } = this
    const later = state.map(
      (value, i) => value + (i < system.coordinateCount ? size * state[i + system.coordinateCount] : 0),
    )
    later[later.length - 1] += size
    kinematics.requireFormulas(later)
    const when = `t = ${formatNumber(timeOf(state))} s`
    const { weakest } = kinematics.select(state)
    if (weakest && weakest.remainder < NEARLY_LOCKED) {
      const { label, path } = system.constraints[weakest.index].source
      const remedy = 'Shorten the motion, drive another joint, or change the lengths of the links.'
      throw new InputError(`The mechanism locks at ${when}: ${label} can go no further. ${remedy}`, path)
    }
    throw new SolveError(
      `The motion could not be followed past ${when}. Look for a driver whose position or speed jumps there, ` +
        'a force that flips back and forth (write tanh for sign), or one that grows without bound.',
    )
  }

  /** Checks the constraints that are not enforced, and chooses anew which to enforce. */
  private reviewRedundant(state: Float64Array, active: Uint8Array): Uint8Array {
    const { residual, coordinateCount, constraints, linkage } = this.system
    const gaps = residual.run(state).subarray(coordinateCount)
    const broken = gaps.findIndex((gap) => Math.abs(gap) > 2 * CONSISTENT * linkage.size)
    const next = this.kinematics.select(state, active).active
    const count = (flags: Uint8Array): number => flags.reduce((a, b) => a + b, 0)
    if (broken >= 0) {
      const { label, path } = constraints[broken].source
      const reason = `The mechanism is over-constrained at t = ${formatNumber(timeOf(state))} s: ${label} comes apart.`
      const cause =
        count(next) > count(active)
          ? 'It was idle at the start, as at a dead centre. Start from another position, or remove a joint.'
          : 'It and the other joints ask for different motions. Remove or loosen one.'
      throw new InputError(`${reason} ${cause}`, path)
    }
    // In passing a dead centre, a constraint seems to repeat the others for an instant.
    return count(next) < count(active) || next.every((flag, i) => flag === active[i]) ? active : next
  }

  private advance(trajectory: Trajectory, times: number[], tolerance: number, interrupt?: Interrupt): void {
    const { system } = this
    const { steps, states, stops } = trajectory
    const stepper = new Stepper(system, tolerance)
    let { active } = this.kinematics.select(this.start)
    const repeats = this.redundant(active).map(({ label }) => label)
    if (repeats.length > 0) {
      this.warn(
        `Other joints repeat conditions of ${repeats.join(', ')}. The motion is right, but how they share the force is a guess.`,
      )
    }
    let state = this.startWithAccelerations(stepper, active)
    states.push(state)
    stops.push(0)
    const shortest = SHORTEST_STEP * system.duration
    const mostSteps = HISTORY_BYTES / (24 * system.stateSize + 800)
    let wish = times[1]
    let corner = 0
    let failed = false
    while (stops.length < times.length) {
      interrupt?.()
      const [now, stop] = [timeOf(state), times[stops.length]]
      const margin = 0.01 * Math.min(wish, stop - now)
      while (this.corners[corner] < now + margin) corner++
      const goal = this.corners[corner] < stop - margin ? this.corners[corner] : stop
      const pieces = Math.max(1, Math.ceil((goal - now) / wish - 0.05))
      const size = (goal - now) / pieces
      if (size < MUCH_SHORTER * (steps.at(-1)?.size ?? 0)) stepper.projectVelocities(state, size, active)
      const step = stepper.attempt(state, size, active, failed ? undefined : steps.at(-1))
      const error = step ? stepper.error(state, step) : NaN
      const factor = Number.isNaN(error) ? 0.4 : Math.min(failed ? 1 : 4, Math.max(0.1, 0.9 * error ** -0.25))
      failed = !step || !(error <= 1)
      // A step of the same size can use the same factorization.
      wish = factor >= 1 && factor < 1.3 ? size : size * factor
      if (!step || failed) {
        if (wish < shortest) this.explainFailure(state, 10 * size)
        continue
      }
      stepper.accept(step)
      state = step.stages[2]
      if (pieces === 1) state[state.length - 1] = goal
      steps.push(step)
      states.push(state)
      if (pieces === 1 && goal === stop) stops.push(steps.length)
      if (active.includes(0)) active = this.reviewRedundant(state, active)
      if (wish < shortest) this.explainFailure(state, 10 * size)
      if (steps.length > mostSteps) {
        const remedy = 'Add damping, shorten the duration, loosen the tolerance, or write tanh for sign in a force.'
        throw new SolveError(`The motion took ${steps.length} steps to reach t = ${formatNumber(now)} s. ${remedy}`)
      }
    }
  }

  /** Steps onto each of the rising `times`, of which the first is 0. A motion that fails is kept as far as it got. */
  attempt(times: number[], tolerance: number, interrupt?: Interrupt): Trajectory {
    const trajectory: Trajectory = { steps: [], states: [], stops: [] }
    try {
      this.advance(trajectory, times, tolerance, interrupt)
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error
      trajectory.failure = error
    }
    return trajectory
  }

  /**
   * As `attempt`, for times that may give way. A step can pass over a dead centre at which the joints allow two ways
   * on, but cannot end on it, and round speeds put output times exactly there.
   */
  follow(times: number[], tolerance: number, interrupt?: Interrupt): Trajectory {
    const trajectory = this.attempt(times, tolerance, interrupt)
    const reached = timeOf(trajectory.states.at(-1) ?? this.start)
    const between = (i: number): boolean => i > 0 && i < times.length - 1
    const isAtStop = times.some((time, i) => between(i) && Math.abs(time - reached) < 0.05 * times[1])
    if (!trajectory.failure || !isAtStop) return trajectory
    const later = times.map((time, i) => (between(i) ? time + GIVE_WAY * (times[i + 1] - time) : time))
    const retried = this.attempt(later, tolerance, interrupt)
    if (retried.failure) return trajectory
    this.warn(
      `The mechanism passes a dead centre at t = ${formatNumber(reached)} s, where it could go on in two ways. It kept ` +
        'its course, but joint forces near there cannot be trusted.',
    )
    return retried
  }
}
