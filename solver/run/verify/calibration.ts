import { SolveError } from '../../core/errors'
import type { Model } from '../../fem/model'
import type { DesignLoop } from '../../optimize/loop'
import type { Bounds } from '../../optimize/progress'
import { SCHEDULE } from '../../optimize/schedule'
import { isVerified } from '../../study/verification'
import type { Findings } from '../findings'
import { BestExport, meritOf } from './best-export'
import { worstCase } from './check'
import { exportDesigns, type Cut } from './exported'
import { calibrate, retarget, type Comparison, type Trial } from './retarget'
import { tolerancesOf } from './settings'
import { verify } from './verify'

const { interval, most, settled, trust } = SCHEDULE.calibration

/** Keeps the optimizer's model in step with the verified figures of the shapes that it would export. */
export class Calibration {
  /** The best of the shapes that were checked on the way, and only roughly. */
  readonly candidate: BestExport
  private readonly state: () => { count: number; due?: number; trials: Trial[][] }
  private readonly hasWork: boolean

  constructor(
    private readonly model: Model,
    private readonly loop: DesignLoop,
  ) {
    this.candidate = new BestExport(model.state, 'best shape on the way')
    this.hasWork = isVerified(model.study) && loop.goal.limits.some(({ response }) => !response.geometric)
    this.state = model.state.declare('calibration', () => ({ count: 0, trials: loop.goal.limits.map(() => []) }))
  }

  private get applies(): boolean {
    return this.hasWork && this.loop.stage.sharpAfter !== undefined
  }

  isDue(): boolean {
    const { count, due } = this.state()
    const { history, stageStart, round } = this.loop.state
    if (!this.applies || count >= most || round > 0 || !this.loop.isInLastStage) return false
    return history.length > (due ?? stageStart + this.loop.stage.sharpAfter!)
  }

  private get seen(): number[] {
    return this.loop.state.history.at(-1)!.constraints
  }

  /** Corrects local stress, and gives the limits' values as the optimizer sees them then. */
  private correctStress({ measures }: Findings): number[] {
    const { goal, design } = this.loop
    if (!this.applies || !measures.some(({ peaks }) => peaks)) return this.seen
    ;[goal.objective, ...goal.limits].forEach(
      ({ response }, i) => measures[i].peaks && response.calibrate?.(measures[i].peaks),
    )
    design.reclaimGradients()
    return this.loop.evaluate().limits
  }

  private compare(checked: number[], seen: number[]): Comparison[] {
    const { goal, state } = this.loop
    const { trials } = this.state()
    return goal.limits.map((limit, i) => {
      const earlier = trials[i]
      // Local stress is corrected in place, so what was seen before means nothing now.
      if (this.hasWork && !limit.response.local) trials[i] = [...earlier, { seen: seen[i], checked: checked[i] }]
      return { limit, target: state.targets[i], seen: seen[i], checked: checked[i], earlier }
    })
  }

  /** The largest fraction by which a limit's room has changed, now that the optimizer sees `seen` and aims at `targets`. */
  private sizeOfCorrection(targets: Bounds[], seen: number[]): number {
    const { goal, state } = this.loop
    const changes = goal.limits.flatMap(({ response }, i) =>
      (['min', 'max'] as const).map((side) => {
        const [before, now] = [state.targets[i][side], targets[i][side]]
        if (before === undefined || now === undefined) return 0
        const size = response.scale ?? (Math.max(Math.abs(now), Math.abs(seen[i])) || 1)
        return Math.abs(now - seen[i] - (before - this.seen[i])) / size / (response.power ?? 1)
      }),
    )
    return Math.max(0, ...changes)
  }

  /** Aims the loop inside each limit by the error that the final check may have. */
  async correct(cuts: Cut[]): Promise<void> {
    const { model, loop } = this
    const state = this.state()
    state.count++
    state.due = loop.state.history.length + interval
    const findings = await this.verifyLimits(cuts)
    if (!findings) return
    this.candidate.offer(cuts, meritOf(loop.goal, findings))
    const tolerances = tolerancesOf(model.study)
    const seen = this.correctStress(findings)
    const targets = this.compare(
      findings.measures.slice(1).map(({ value }) => value),
      seen,
    ).map((each) => {
      const { geometric, local } = each.limit.response
      if (geometric) return each.target
      // The grid overrates stress in grey elements alone. A looser target would let the solid ones pass the limit.
      return local ? calibrate({ ...each, checked: each.seen }, tolerances.stress) : calibrate(each, tolerances.other)
    })
    const size = this.sizeOfCorrection(targets, seen)
    // The first design that is checked is still far from its optimum.
    if (state.count > 1) this.openTrustRegion(size)
    if (state.count === 1 || size > settled) return loop.steer(targets)
    loop.state.targets = targets
    state.count = most
  }

  private openTrustRegion(correction: number): void {
    this.loop.state.trust = Math.min(1, Math.max(trust.least, trust.perCorrection * correction))
  }

  /** A design on its way may not hold together yet. */
  private async verifyLimits(cuts: Cut[]): Promise<Findings | undefined> {
    try {
      const exported = await exportDesigns(this.model, cuts)
      const found = await verify(exported, 'limits').finally(() => exported.model.dispose())
      return typeof found === 'string' ? undefined : found
    } catch (error) {
      if (error instanceof SolveError) return undefined
      throw error
    }
  }

  /** New targets for another round, or nothing when one would not help. */
  targetsAfterRound(findings: Findings): Bounds[] | undefined {
    const { goal, state } = this.loop
    const checked = goal.limits.map((limit, i) => worstCase(limit, findings.measures[i + 1]))
    let { seen } = this
    const targets = retarget(this.compare(checked, seen), state.round, () => (seen = this.correctStress(findings)))
    const breaksRule = goal.limits.some((limit, i) => limit.tighten && checked[i] > (limit.max ?? Infinity))
    if (targets && this.applies) this.openTrustRegion(breaksRule ? 1 : this.sizeOfCorrection(targets, seen))
    return targets
  }
}
