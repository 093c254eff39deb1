import type { RunEvent } from './types'

/** Cutting and checking the shape takes about as long as this many iterations. */
const CHECK_ITERATIONS = 8
/** Or as this many steps of the shape stage. */
const CHECK_STEPS = 3

/** Turns what a run is doing into progress events. */
export class Progress {
  private fraction = 0
  private secondsPerIteration?: number
  private lastIteration?: number
  private lastShape?: number

  constructor(private readonly emit: (event: RunEvent) => void) {}

  stage(stage: string, fraction = this.fraction, secondsLeft?: number): void {
    this.fraction = Math.max(this.fraction, fraction)
    this.emit({ type: 'progress', stage, fraction: this.fraction, secondsLeft })
  }

  iteration(done: number, left: number): void {
    const now = performance.now() / 1000
    if (this.lastIteration !== undefined) {
      const known = this.secondsPerIteration ?? now - this.lastIteration
      // The cap keeps a pause from counting as a slow iteration.
      this.secondsPerIteration = 0.8 * known + 0.2 * Math.min(now - this.lastIteration, 4 * known)
    }
    this.lastIteration = now
    const toCome = left + CHECK_ITERATIONS
    this.stage('Optimizing', done / (done + toCome), this.secondsPerIteration && this.secondsPerIteration * toCome)
  }

  /** A step of the shape stage, which has at most so many more to go. */
  shapeStep(left: number): void {
    const now = performance.now() / 1000
    const seconds = this.lastShape === undefined ? undefined : now - this.lastShape
    this.lastShape = now
    const toCome = left + CHECK_STEPS
    this.stage(
      'Optimizing the boundary',
      this.fraction + (1 - this.fraction) / (toCome + 1),
      seconds && seconds * toCome,
    )
  }
}
