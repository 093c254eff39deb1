import type { RunEvent } from '../../solver/run/types'
import { formatNumber } from '../../solver/study/units'
import { formatDuration, plainText } from './terminal'

const BAR_CELLS = 24
const REDRAW_MILLISECONDS = 100
/** Where the output is a log, lines are this far apart. */
const LOG_MILLISECONDS = 10_000
const CLEAR_LINE = '\r\x1b[K'

export interface Output {
  write(text: string): unknown
  isTTY?: boolean
  columns?: number
}

/** A bar that redraws itself on a terminal, and sparse plain lines elsewhere. Each warning is shown once. */
export class ProgressView {
  private readonly warned = new Set<string>()
  private readonly isTerminal: boolean
  private stage = ''
  private detail = ''
  private shownAt: number
  private bar = ''

  constructor(
    private readonly quiet = false,
    private readonly output: Output = process.stderr,
    private readonly now = (): number => performance.now(),
  ) {
    this.isTerminal = output.isTTY === true && process.env.TERM !== 'dumb'
    this.shownAt = now()
  }

  onEvent = (event: RunEvent): void => {
    if (event.type === 'warning') this.warn(event.message)
    if (event.type === 'iteration')
      this.detail = `iteration ${event.record.iteration}, objective ${formatNumber(event.record.objective)}`
    if (event.type === 'progress' && !this.quiet) this.progress(event)
  }

  private progress({ stage, fraction, secondsLeft }: Extract<RunEvent, { type: 'progress' }>): void {
    const isNewStage = stage !== this.stage
    const waited = this.now() - this.shownAt
    const detail = this.detail
    this.stage = stage
    this.detail = ''
    if (this.isTerminal ? !isNewStage && waited < REDRAW_MILLISECONDS : waited < LOG_MILLISECONDS) return
    this.shownAt = this.now()
    const left = secondsLeft ? `about ${formatDuration(Math.ceil(secondsLeft)).replace('.0', '')} left` : ''
    const text = plainText(
      [`${Math.floor(100 * fraction)}%`.padStart(4), left, stage, detail].filter(Boolean).join('  '),
    )
    if (!this.isTerminal) return void this.output.write(`${text}\n`)
    const filled = Math.round(BAR_CELLS * fraction)
    // A line that wraps could not be redrawn.
    this.bar = `${'█'.repeat(filled).padEnd(BAR_CELLS, '░')} ${text}`.slice(0, (this.output.columns || 80) - 1)
    this.output.write(CLEAR_LINE + this.bar)
  }

  /** Prints a line above the bar. */
  say(text: string): void {
    this.output.write(`${this.bar && CLEAR_LINE}${plainText(text)}\n${this.bar}`)
  }

  warn(message: string): void {
    if (!this.warned.has(message)) this.say(`warning: ${message}`)
    this.warned.add(message)
  }

  end(): void {
    if (this.bar) this.output.write(CLEAR_LINE)
    this.bar = ''
  }
}
