import type { Model } from '../../fem/model'
import type { DesignLoop } from '../../optimize/loop'
import type { Merit } from '../../optimize/progress'
import { SCHEDULE } from '../../optimize/schedule'
import type { Findings } from '../findings'
import { BestExport, meritOf } from './best-export'
import type { Calibration } from './calibration'
import { check } from './check'
import { exportDesigns, type Cut, type Exported } from './exported'

export interface Checked {
  exported: Exported
  findings: Findings
}

export async function exportAndCheck(model: Model, cuts: Cut[]): Promise<Checked> {
  const exported = await exportDesigns(model, cuts)
  return { exported, findings: await check(exported) }
}

const { maxRounds, waste } = SCHEDULE.correction

/** Judges each converged design, and decides whether the loop goes on. */
export class Rounds {
  private readonly best: BestExport

  constructor(
    private readonly model: Model,
    private readonly loop: DesignLoop,
    private readonly calibration: Calibration,
  ) {
    this.best = new BestExport(model.state)
  }

  private async offer(cuts: Cut[]): Promise<Checked & { merit: Merit; isBest: boolean }> {
    const checked = await exportAndCheck(this.model, cuts)
    const merit = meritOf(this.loop.goal, checked.findings)
    return { ...checked, merit, isBest: this.best.offer(cuts, merit) }
  }

  /** Gives the shape that ends the run, or its cuts if it is an earlier one. Otherwise it aims the loop anew. */
  async judge(cuts: Cut[], hasConverged: boolean): Promise<Checked | Cut[] | undefined> {
    const { loop, calibration, best } = this
    const { candidate } = calibration
    const { history, round } = loop.state
    const present = await this.offer(cuts)
    // Mending a miss would cost about as much as a shape from the way gives up.
    const slack = present.merit.violation > 0 ? waste : -waste / 3
    if (candidate.rivals(present.merit, slack)) {
      const earlier = await this.offer(candidate.cuts)
      candidate.forget()
      if (earlier.isBest && earlier.merit.violation === 0) {
        present.exported.model.dispose()
        return earlier
      }
      earlier.exported.model.dispose()
      present.isBest &&= !earlier.isBest
    }
    const mayGoOn = hasConverged && round + 1 < maxRounds && history.length <= loop.formulation.maxIterations
    const next = mayGoOn ? calibration.targetsAfterRound(present.findings) : undefined
    // With the rounds at an end, any shape that meets the limits is better than one that misses them.
    if (!next && best.merit!.violation > 0 && candidate.merit?.violation === 0) {
      present.exported.model.dispose()
      ;(await this.offer(candidate.cuts)).exported.model.dispose()
      return best.cuts
    }
    if (!next && present.isBest) return present
    present.exported.model.dispose()
    if (!next) return best.cuts
    loop.aimAt(next)
    return undefined
  }
}
