import { Cancelled } from '../../solver/core/errors'

const [RUNNING, PAUSED, CANCELLED, WRITING] = [0, 1, 2, 3]

/** One shared number, by which a worker that never returns to its event loop is paused and cancelled. */
export class Control {
  private pausedMilliseconds = 0
  private readonly started = performance.now()
  /** Fires on the side that called `cancel`. */
  private readonly cancelling = new AbortController()

  constructor(readonly flag = new Int32Array(new SharedArrayBuffer(4))) {}

  get signal(): AbortSignal {
    return this.cancelling.signal
  }

  get isWriting(): boolean {
    return Atomics.load(this.flag, 0) === WRITING
  }

  /** Since this side began, without pauses. */
  get seconds(): number {
    return (performance.now() - this.started - this.pausedMilliseconds) / 1000
  }

  private change(from: number, to: number): boolean {
    const changed = Atomics.compareExchange(this.flag, 0, from, to) === from
    Atomics.notify(this.flag, 0)
    return changed
  }

  pause = (): boolean => this.change(RUNNING, PAUSED)
  resume = (): boolean => this.change(PAUSED, RUNNING)

  cancel(): void {
    if (!this.change(RUNNING, CANCELLED)) this.change(PAUSED, CANCELLED)
    this.cancelling.abort()
  }

  /** For the worker: blocks while paused, and throws once cancelled. */
  interrupt = (): void => {
    while (Atomics.load(this.flag, 0) === PAUSED) {
      const since = performance.now()
      Atomics.wait(this.flag, 0, PAUSED)
      this.pausedMilliseconds += performance.now() - since
    }
    if (Atomics.load(this.flag, 0) === CANCELLED) throw new Cancelled()
  }

  /** For the worker: the task's last step. From here on it is too late to cancel, so files are never left half replaced. */
  finish<Value>(write: () => Value): Value {
    while (!this.change(RUNNING, WRITING)) this.interrupt()
    try {
      return write()
    } finally {
      this.change(WRITING, RUNNING)
    }
  }
}
