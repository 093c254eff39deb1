import { sum } from '../core/arrays'
import type { Model } from '../fem/model'
import { findBridges } from './bridges'
import { Design } from './design'
import { Evaluator, type Bounds, type Evaluation } from './evaluate'
import type { Goal } from './goal'
import { hasStalled, nextPace, standingOf, type Standing } from './formulations/move-limit'
import type { Method, Stage } from './formulations'
import { Evolution } from './optimizers/beso'
import { OptimalityCriteria } from './optimizers/optimality-criteria'
import { ConservativeAsymptotes } from './optimizers/gcmma'
import { MovingAsymptotes } from './optimizers/mma'
import type { Optimizer, Subproblem } from './optimizers/optimizer'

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
  /** The share of the variables that the last step moved by more than 0.01. */
  moving: number
  /** The bounds that the optimizer works to. They differ from the study's where the exported shape needs it. */
  targets: Bounds[]
  /** The share of the stage's move limit in use, and how the last design fared. */
  pace: number
  standing?: Standing
  /** How often the targets have changed. */
  round: number
  /** For each part, the elements that were made solid to join a loose piece. */
  bridges: number[][]
}

export type LoopEnd = 'converged' | 'iteration-limit'

const TEXTBOOK_CHANGE = 0.01
/** The design has settled when the objective stays within a band over this many iterations. */
const SETTLING_ITERATIONS = 6
const STAGE_BAND = 0.005
const FINAL_BAND = 0.001
const FEASIBLE = 0.003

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
    this.design = new Design(model, method, goal.rules)
    this.variables.set(this.design.startingVariables(goal))
    const targets = goal.limits.map(({ min, max }) => ({ min, max }))
    this.state = {
      history: [],
      stage: 0,
      stageStart: 0,
      change: 0,
      moving: 1,
      targets,
      pace: 1,
      round: 0,
      bridges: model.structures.map(() => []),
    }
    const carry = model.carryResident.bind(model)
    this.optimizer = {
      oc: () => new OptimalityCriteria(),
      mma: () => new MovingAsymptotes(carry, model.services.team),
      gcmma: () => new ConservativeAsymptotes(carry, model.services.team),
      beso: () => new Evolution(carry, this.design.elements()),
    }[method.optimizer]()
  }

  get variables(): Float64Array {
    return this.model.carryResident('variables', this.design.variableCount)
  }

  get stage(): Stage {
    return this.method.stages[this.state.stage]
  }

  /** The stages that are sure to come, or that the present design calls for. */
  private get laterStages(): Stage[] {
    const { stage, history } = this.state
    const [next, ...rest] = this.method.stages.slice(stage + 1)
    if (!next || (history.at(-1)?.grayness ?? 1) <= (next.ifGrayer ?? -1)) return []
    return [next, ...rest.filter(({ ifGrayer }) => ifGrayer === undefined)]
  }

  /** A guess at the iterations still to come. */
  get iterationsLeft(): number {
    const { history, stageStart } = this.state
    const later = this.laterStages.reduce((total, { patience }) => total + patience, 0)
    const here = Math.max(this.stage.patience - (history.length - stageStart), SETTLING_ITERATIONS)
    return Math.min(here + later, this.method.maxIterations + 1 - history.length)
  }

  /** The responses and their gradients at the present variables. */
  evaluate(): Evaluation {
    this.design.fields.forEach(({ solid }, i) => this.state.bridges[i].forEach((element) => (solid[element] = 1)))
    const certain = this.method.stages.filter(({ ifGrayer }) => ifGrayer === undefined).length
    const maturity = this.method.optimizer === 'beso' ? 0 : Math.min(1, (this.state.stage + 1) / certain)
    return new Evaluator(this.model, this.design, this.goal, this.stage, maturity).evaluate(
      this.variables,
      this.state.targets,
    )
  }

  /** Sets new targets, after which `run` goes on from the present design. */
  aimAt(targets: Bounds[]): void {
    this.state.targets = targets
    this.state.round++
    this.startAfresh()
  }

  /** After the problem has changed, earlier iterations say nothing about settling or pace. */
  private startAfresh(): void {
    const { state } = this
    Object.assign(state, { stageStart: state.history.length, standing: undefined, pace: Math.max(state.pace, 0.5) })
  }

  /** True if the design had come apart. */
  private joinLoosePieces(): boolean {
    const { state } = this
    const found = this.design.fields.map(({ structure, solid }, i) => {
      const fresh = findBridges(structure, solid).filter((element) => !solid[element])
      state.bridges[i] = state.bridges[i].concat(fresh)
      if (fresh.length > 0) {
        structure.warn(
          `Some kept material of "${structure.part.name}" carries almost no load, and would have come loose. ` +
            'A thin bridge joins it to the rest.',
        )
      }
      return fresh.length > 0
    })
    if (found.includes(true)) this.startAfresh()
    return found.includes(true)
  }

  private grayness(): number {
    let [gray, total] = [0, 0]
    for (const { share, density, fields, solidVolume, elementVolume } of this.model.structures) {
      gray += sum(fields.each('sumGrayness', [], [share, density], [], 1))
      total += solidVolume / elementVolume
    }
    return gray / total
  }

  private settledWithin(band: number): boolean {
    const { history, stageStart } = this.state
    if (history.length - stageStart < SETTLING_ITERATIONS) return false
    const recent = history.slice(-SETTLING_ITERATIONS)
    const steady = (values: number[], width: number): boolean =>
      Math.max(...values) - Math.min(...values) <= width * (this.goal.objective.response.scale ?? Math.abs(values[0]))
    return steady(
      recent.map((record) => record.objective),
      band,
    )
  }

  private converged({ constraints }: Subproblem): boolean {
    const { history, stageStart, moving, round } = this.state
    if (this.method.textbook) return history.length - stageStart > 1 && moving <= this.method.stopShare
    // The band widens for a design that goes on creeping or trembling.
    const waited = (history.length - stageStart) / this.stage.patience
    if (this.laterStages.length > 0 || !this.settledWithin(FINAL_BAND * Math.max(1, 2 * waited) * (round > 0 ? 2 : 1)))
      return false
    // A design that stays put without meeting its limits is done too, and the check of the exported shape says so.
    return constraints.every(({ value }) => value <= FEASIBLE) || waited > 2
  }

  private advance(evaluation: Evaluation): void {
    const { state, variables } = this
    const standing = standingOf(evaluation, this.goal.objective.side)
    if (state.standing && !this.method.textbook) {
      const objectives = state.history.slice(state.stageStart).map(({ objective }) => objective)
      const mayRest = this.laterStages.length === 0 && this.method.optimizer !== 'beso'
      state.pace = nextPace(
        state.pace,
        state.standing,
        standing,
        mayRest && hasStalled(objectives, this.goal.objective.side),
      )
    }
    state.standing = standing
    const next = this.optimizer.step(variables, evaluation.problem, state.pace * this.stage.moveLimit)
    const moves = this.model.services.team.fields.each('takeStep', [variables], [next], [TEXTBOOK_CHANGE], 2)
    state.change = Math.max(...moves.filter((_, i) => i % 2 === 0))
    state.moving = sum(moves.filter((_, i) => i % 2 === 1)) / next.length
    const spent = state.history.length - state.stageStart >= this.stage.patience
    if (this.laterStages.length > 0 && (spent || this.settledWithin(STAGE_BAND))) {
      state.stage++
      this.startAfresh()
    }
  }

  /**
   * Iterates until the design has converged, and leaves it on the structures. `observe` sees each design there.
   * `between` is called where the state is whole, so that a run can go on from it.
   */
  run(observe: (record: IterationRecord) => void, between?: () => void): LoopEnd {
    const { model, state } = this
    model.tolerance = this.method.tolerance
    for (;;) {
      model.services.team.interrupt()
      model.solverIterations = 0
      this.design.reclaimGradients()
      const evaluation = this.evaluate()
      const { objective, limits, problem } = evaluation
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
      if (this.converged(problem) && (this.method.textbook || !this.joinLoosePieces())) return 'converged'
      if (record.iteration >= this.method.maxIterations) return 'iteration-limit'
      this.advance(evaluation)
      between?.()
    }
  }
}
