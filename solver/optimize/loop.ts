import { SolveError } from '../core/errors'
import type { Model } from '../model/model'
import { Design } from './design'
import type { Goal, Measure } from './goal'
import type { Method, Stage } from './method'
import { OptimalityCriteria } from './optimizers/criteria'
import { MovingAsymptotes } from './optimizers/mma'
import type { Constraint, Linearization, Optimizer, Subproblem } from './optimizers/optimizer'
import type { Side } from './responses/response'

export interface IterationRecord {
  /** 0 is the starting design. */
  iteration: number
  objective: number
  /** The value of each limit's response, in the order of the limits. */
  constraints: number[]
  /** The largest move of a design variable that led here. */
  change: number
  /** 0 for a crisp design, 1 when every element is half dense. */
  grayness: number
  solverIterations: number
}

/** With the model's carried arrays, this is all that the loop needs to go on. */
export interface LoopState {
  history: IterationRecord[]
  stage: number
  /** The iteration at which the stage began, or at which the limits last changed. */
  stageStart: number
  change: number
  /** The bounds that the optimizer works to. They differ from the study's where the exported shape needs it. */
  targets: { min?: number; max?: number }[]
}

export type LoopEnd = 'converged' | 'iteration-limit'

interface Evaluation {
  objective: number
  limits: number[]
  problem: Subproblem
}

const TEXTBOOK_CHANGE = 0.01
/** The design has settled when the objective stays within a band over this many iterations. */
const SETTLING_ITERATIONS = 6
const STAGE_BAND = 0.005
const FINAL_BAND = 0.001
const FEASIBLE = 0.001
const SOLVER_TOLERANCE = 1e-4

const signOf = (side: Side): number => (side === 'upper' ? 1 : -1)

/** The one optimization loop: variables → maps → material → analyses → responses → optimizer. */
export class DesignLoop {
  readonly design: Design
  state: LoopState
  private readonly optimizer: Optimizer

  constructor(
    private readonly model: Model,
    readonly goal: Goal,
    readonly method: Method,
  ) {
    this.design = new Design(model, method)
    this.variables.set(this.design.startingVariables(goal))
    const targets = goal.limits.map(({ min, max }) => ({ min, max }))
    this.state = { history: [], stage: 0, stageStart: 0, change: 0, targets }
    const carry = model.carry.bind(model)
    this.optimizer = method.optimizer === 'oc' ? new OptimalityCriteria() : new MovingAsymptotes(carry)
  }

  get variables(): Float64Array {
    return this.model.carry('variables', this.design.variableCount)
  }

  get stage(): Stage {
    return this.method.stages[this.state.stage]
  }

  /** A guess at the iterations still to come. */
  get iterationsLeft(): number {
    const { history, stage, stageStart } = this.state
    const later = this.method.stages.slice(stage + 1).reduce((total, { patience }) => total + patience, 0)
    const here = Math.max(this.stage.patience - (history.length - stageStart), SETTLING_ITERATIONS)
    return Math.min(here + later, this.method.maxIterations + 1 - history.length)
  }

  private linearize({ response, label }: Measure, side: Side, bound?: number): Linearization[] {
    const terms = response.terms(side)
    if (terms.some(({ value }) => !Number.isFinite(value))) {
      throw new SolveError(`${label} has no finite value at iteration ${this.state.history.length}.`)
    }
    const sign = signOf(side)
    // An objective is measured from its present value, which keeps every multiplier near 1.
    const reference = bound ?? sign * Math.max(...terms.map(({ value }) => sign * value))
    const factor = sign / (response.scale ?? (Math.abs(reference) || 1))
    return terms.map((term) => ({
      value: factor * (term.value - reference),
      gradient: this.design.gradient(term, factor, response.geometric ?? false),
    }))
  }

  /** The responses and their gradients at the present variables. */
  evaluate(): Evaluation {
    const { objective, limits } = this.goal
    const { stages } = this.method
    this.design.setVariables(this.variables)
    this.design.realize(this.stage)
    for (const { response } of [objective, ...limits]) response.adapt?.((this.state.stage + 1) / stages.length)
    const constraints = limits.flatMap((limit, i): Constraint[] => {
      const { min, max } = this.state.targets[i]
      const upper = max === undefined ? [] : this.linearize(limit, 'upper', max)
      const lower = min === undefined ? [] : this.linearize(limit, 'lower', min)
      return [...upper, ...lower].map((each) => ({ ...each, firm: limit.response.geometric ?? false }))
    })
    return {
      objective: objective.response.value(),
      limits: limits.map(({ response }) => response.value()),
      problem: { objectives: this.linearize(objective, objective.side), constraints },
    }
  }

  private grayness(): number {
    let [gray, total] = [0, 0]
    for (const { share, density } of this.model.structures) {
      for (let e = 0; e < share.length; e++) {
        gray += 4 * share[e] * density[e] * (1 - density[e])
        total += share[e]
      }
    }
    return gray / total
  }

  private settledWithin(band: number): boolean {
    const { history, stageStart } = this.state
    if (history.length - stageStart < SETTLING_ITERATIONS) return false
    const recent = history.slice(-SETTLING_ITERATIONS)
    const steady = (values: number[], width: number): boolean =>
      Math.max(...values) - Math.min(...values) <= width * Math.abs(values[0])
    return steady(
      recent.map((record) => record.objective),
      band,
    )
  }

  private converged({ constraints }: Subproblem): boolean {
    const { history, stage, stageStart, change } = this.state
    if (this.method.textbook) return history.length - stageStart > 1 && change <= TEXTBOOK_CHANGE
    if (stage < this.method.stages.length - 1 || !this.settledWithin(FINAL_BAND)) return false
    // A design that stays put without meeting its limits is done too, and the check of the exported shape says so.
    return constraints.every(({ value }) => value <= FEASIBLE) || history.length - stageStart > 2 * this.stage.patience
  }

  private advance(problem: Subproblem): void {
    const { state, variables } = this
    const next = this.optimizer.step(variables, problem, this.stage.moveLimit)
    state.change = 0
    for (let j = 0; j < next.length; j++) state.change = Math.max(state.change, Math.abs(next[j] - variables[j]))
    variables.set(next)
    const spent = state.history.length - state.stageStart >= this.stage.patience
    if (state.stage < this.method.stages.length - 1 && (spent || this.settledWithin(STAGE_BAND))) {
      state.stage++
      state.stageStart = state.history.length
    }
  }

  /**
   * Iterates until the design has converged, and leaves it on the structures. `observe` sees each design there.
   * `between` is called where the state is whole, so that a run can go on from it.
   */
  run(observe: (record: IterationRecord) => void, between?: () => void): LoopEnd {
    const { model, state } = this
    model.tolerance = SOLVER_TOLERANCE
    for (;;) {
      model.services.team.interrupt()
      model.solverIterations = 0
      const { objective, limits, problem } = this.evaluate()
      const record: IterationRecord = {
        iteration: state.history.length,
        objective,
        constraints: limits,
        change: state.change,
        grayness: this.grayness(),
        solverIterations: model.solverIterations,
      }
      state.history.push(record)
      observe(record)
      if (this.converged(problem)) return 'converged'
      if (record.iteration >= this.method.maxIterations) return 'iteration-limit'
      this.advance(problem)
      between?.()
    }
  }
}
