import { randomUUID } from 'node:crypto'
import type { RunEvent } from '../../solver/run/types'
import { Control } from '../jobs/control'
import { toProblem } from '../protocol/problem'
import type { JobInfo, JobState } from '../protocol/types'
import { EventList, type Outbox } from './outbox'

const FINISHED_KEPT = 30

export type JobOutcome = Pick<JobInfo, 'run' | 'comparison'>

export interface JobTools {
  control: Control
  onEvent(event: RunEvent): void
}

export interface JobPlan extends Pick<JobInfo, 'kind' | 'label' | 'document'> {
  work(tools: JobTools): Promise<JobOutcome>
  /** Runs however the job ended, before the window is told. */
  after(): Promise<void>
}

interface Job {
  info: JobInfo
  plan: JobPlan
  control: Control
}

const isActive = ({ state }: JobInfo): boolean => state === 'queued' || state === 'running' || state === 'paused'

/** Runs jobs one after another, since each uses every core. */
export class JobQueue {
  private jobs: Job[] = []
  /** What the present job has said, for a page that is loaded while it runs. */
  private said = new EventList()
  private last: Promise<void> = Promise.resolve()

  constructor(private readonly outbox: Outbox) {}

  get list(): JobInfo[] {
    return this.jobs.map(({ info }) => ({ ...info }))
  }

  get active(): JobInfo[] {
    return this.list.filter(isActive)
  }

  /** Resolves when every job that was added so far has ended. */
  get idle(): Promise<void> {
    return this.last
  }

  add(plan: JobPlan): JobInfo {
    const { kind, label, document } = plan
    const job: Job = {
      info: { id: randomUUID(), kind, label, document, state: 'queued' },
      plan,
      control: new Control(),
    }
    const old = this.jobs.filter(({ info }) => !isActive(info)).slice(0, -FINISHED_KEPT)
    this.jobs = [...this.jobs.filter((each) => !old.includes(each)), job]
    this.update(job, 'queued')
    this.last = this.last.then(() => this.run(job))
    return { ...job.info }
  }

  private update(job: Job, state: JobState, more?: Partial<JobInfo>): void {
    Object.assign(job.info, { state }, more)
    this.outbox.send('jobs', this.list)
  }

  private async run(job: Job): Promise<void> {
    const { info, plan, control } = job
    if (info.state !== 'queued') return
    this.update(job, 'running')
    const onEvent = (event: RunEvent): void => {
      if (event.type === 'optimizing') this.said = new EventList()
      this.said.add({ name: 'run', payload: { job: info.id, event } })
      this.outbox.send('run', { job: info.id, event })
    }
    const ending: Partial<JobInfo> = await plan
      .work({ control, onEvent })
      .catch((error) => ({ problem: toProblem(error) }))
    await plan.after().catch((error) => this.outbox.send('problem', toProblem(error)))
    this.said = new EventList()
    if (ending.problem?.kind === 'cancelled') this.update(job, 'cancelled')
    else this.update(job, ending.problem ? 'failed' : 'done', ending)
  }

  replay(): void {
    for (const { name, payload } of this.said.all) this.outbox.send(name, payload)
  }

  private find(id: string, ...states: JobState[]): Job | undefined {
    return this.jobs.find(({ info }) => info.id === id && states.includes(info.state))
  }

  pause(id: string): void {
    const job = this.find(id, 'running')
    if (job?.control.pause()) this.update(job, 'paused')
  }

  resume(id: string): void {
    const job = this.find(id, 'paused')
    if (job?.control.resume()) this.update(job, 'running')
  }

  cancel(id: string): void {
    this.find(id, 'running', 'paused')?.control.cancel()
    const waiting = this.find(id, 'queued')
    if (waiting) this.update(waiting, 'cancelled')
  }
}
