import { SolveError, type Interrupt } from '../../core/errors'
import type { MechanismSystem } from '../mechanism/system'
import { StageSolver, TABLEAU } from './radau'
import type { Trajectory } from './simulation'
import type { Step } from './stepper'

const TOLERANCE = 1e-4
const MAX_ITERATIONS = 15
const QUICK_ITERATIONS = 2

/** Adds ∂f/∂positions at one of a trajectory's states to `sensitivities`. */
export type Seed = (state: number, derivatives: Float64Array) => void

/** Takes the steps of a simulation backwards: the exact transpose of what each step did to its start. */
class ReverseStepper {
  /** ∂f/∂positions and ∂f/∂velocities at the end of the next step to be taken back. */
  readonly derivatives: Float64Array
  private readonly solver: StageSolver
  private readonly multipliers: Float64Array[]
  /** ∂/∂state of each stage, and the part of it that belongs to the unknowns. */
  private readonly pulled: Float64Array[]
  private readonly imbalance: Float64Array[]
  private factored?: Step
  private peak = 0

  constructor(private readonly system: MechanismSystem) {
    const { coordinateCount, unknownCount, stateSize } = system
    this.derivatives = new Float64Array(2 * coordinateCount)
    this.solver = new StageSolver(system)
    this.multipliers = TABLEAU.map(() => new Float64Array(unknownCount))
    this.pulled = TABLEAU.map(() => new Float64Array(stateSize))
    this.imbalance = this.pulled.map((state) => state.subarray(2 * coordinateCount, -1))
  }

  private pull({ size, active }: Step, gather: boolean): void {
    const { pulled, derivatives } = this
    const { stageResiduals, coordinateCount: count } = this.system
    stageResiduals.pullBack(this.multipliers, pulled)
    if (gather) stageResiduals.gather()
    pulled.forEach((state, stage) => {
      for (let i = 0; i < active.length; i++) if (!active[i]) state[3 * count + i] = this.multipliers[stage][count + i]
    })
    const [x, y, z] = pulled
    for (let i = 0; i < derivatives.length; i++) z[i] += derivatives[i]
    for (let offset = 0; offset <= count; offset += count) {
      for (let stage = 0; stage < 3; stage++) {
        const a = size * TABLEAU[0][stage]
        const b = size * TABLEAU[1][stage]
        const c = size * TABLEAU[2][stage]
        const target = pulled[stage]
        for (let i = offset; i < offset + count; i++) target[i + count] += a * x[i] + b * y[i] + c * z[i]
      }
    }
  }

  /** Gives the size of the correction against the largest multiplier so far. */
  private correct(step: Step): number {
    const { sizes } = this.system
    this.pull(step, false)
    this.solver.solveTransposed(this.imbalance)
    let moved = 0
    this.multipliers.forEach((values, stage) => {
      const correction = this.imbalance[stage]
      for (let i = 0; i < values.length; i++) values[i] -= correction[i]
      for (let i = 0; i < sizes.length; i++) {
        moved = Math.max(moved, Math.abs(correction[i]) / sizes[i])
        this.peak = Math.max(this.peak, Math.abs(values[i]) / sizes[i])
      }
    })
    return moved && moved / this.peak
  }

  takeBack(step: Step): void {
    const { solver, derivatives, factored } = this
    this.system.stageResiduals.run(step.stages)
    if (factored?.active !== step.active || Math.abs(factored.size / step.size - 1) > 1e-6) {
      solver.linearize(step.stages[1])
      if (!solver.factor(step.size, step.active)) throw new SolveError('The motion has no gradient at a dead centre.')
      this.factored = step
    }
    let previous = Infinity
    for (let iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
      const error = this.correct(step)
      if (iteration > QUICK_ITERATIONS) this.factored = undefined
      if (iteration > 1 && error * Math.min(1, Math.max(0.05, error / previous || 0)) <= TOLERANCE) break
      previous = error
    }
    this.pull(step, true)
    const [x, y, z] = this.pulled
    for (let i = 0; i < derivatives.length; i++) derivatives[i] = x[i] + y[i] + z[i]
  }
}

/**
 * How a function of the positions changes with each link's integrals, through the whole motion: with the inertia
 * loads, the joint forces and the motion itself. It costs about as much as the simulation did.
 */
export function adjointGradient(
  system: MechanismSystem,
  { steps }: Trajectory,
  seed: Seed,
  interrupt?: Interrupt,
): Float64Array[] {
  const stepper = new ReverseStepper(system)
  for (let index = steps.length; index > 0; index--) {
    interrupt?.()
    seed(index, stepper.derivatives)
    if (stepper.derivatives.some((derivative) => derivative !== 0)) stepper.takeBack(steps[index - 1])
  }
  return system.split(system.stageResiduals.takeGathered())
}
