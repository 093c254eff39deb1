import type { DensityFrame, StudyJson } from '../../main/protocol'
import type { Motion } from '../../solver/core/views'
import type { RunEvent } from '../../solver/run/types'
import type { Convergence } from '../charts/chart'

/** What is known of a job while it runs. Of frames it keeps only the newest: the host stores the rest. */
export interface LiveRun {
  job: string
  /** Absent for a job that was started before the page was loaded, or that goes on from a checkpoint. */
  study?: StudyJson
  progress?: Extract<RunEvent, { type: 'progress' }>
  convergence?: Convergence
  frames: DensityFrame[]
  motion?: Motion
  warnings: string[]
}

export const startLiveRun = (job: string, study?: StudyJson): LiveRun => ({ job, study, frames: [], warnings: [] })

export function withEvent(live: LiveRun, event: RunEvent): LiveRun {
  switch (event.type) {
    case 'progress':
      return { ...live, progress: event }
    case 'optimizing':
      return { ...live, convergence: { objective: event.objective, limits: event.limits, history: [] } }
    case 'iteration': {
      if (!live.convergence) return live
      const earlier = live.convergence.history.filter(({ iteration }) => iteration < event.record.iteration)
      return { ...live, convergence: { ...live.convergence, history: [...earlier, event.record] } }
    }
    case 'density':
      return { ...live, frames: [...live.frames.filter(({ part }) => part !== event.part), event] }
    case 'motion':
      return { ...live, motion: event.motion }
    case 'warning':
      return live.warnings.includes(event.message) ? live : { ...live, warnings: [...live.warnings, event.message] }
    default:
      return live
  }
}
