import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { InputError, SolveError, type Interrupt } from '../core/errors'
import { KERNEL_BINARY, type KernelName } from './generated/binary'
import { Heap } from './heap'

type Kernels = Record<KernelName, (...values: number[]) => void>

// Slots of the control array. The two counters that threads spin on have a cache line each.
const UNCLAIMED = 0
const UNFINISHED = 16
const KERNEL = 32
const TASKS = 33
const ARGUMENT_COUNT = 34
const GROWTHS = 35
const FAILED = 36
const SLEEPERS = 37
const CONTROL_SLOTS = 48

/** About a tenth of a millisecond: enough to bridge the gap between two kernels, too short to burden a busy machine. */
const SPINS = 15_000
/** The least work, in nanoseconds, that is worth handing to another thread. */
const GRAIN = 20_000
/** Threads start after this many nanoseconds of work that they could have shared. */
const WORK_BEFORE_START = 60e6
const STALL_SECONDS = 120
const MAXIMUM_THREADS = 256

// A job's description is read only after claiming one of its tasks, and the job cannot end before that task does.
// Growing by nothing makes this thread see the memory's new size.
const WORKER_SCRIPT = `
const { module, memory, control, values } = require('node:worker_threads').workerData
const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports)
for (let spins = 0, growths = 0; ; ) {
  const left = Atomics.load(control, ${UNCLAIMED})
  if (left === 0 && ++spins > ${SPINS}) {
    Atomics.add(control, ${SLEEPERS}, 1)
    Atomics.wait(control, ${UNCLAIMED}, 0)
    Atomics.sub(control, ${SLEEPERS}, 1)
    spins = 0
  }
  if (left === 0 || Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) !== left) continue
  try {
    if (growths !== control[${GROWTHS}]) memory.grow(0)
    growths = control[${GROWTHS}]
    kernels[control[${KERNEL}]](left - 1, control[${TASKS}], ...values.subarray(0, control[${ARGUMENT_COUNT}]))
  } catch {
    Atomics.store(control, ${FAILED}, 1)
  }
  if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED})
  spins = 0
}`

let compiled: WebAssembly.Module | undefined

const createControl = (): Int32Array => new Int32Array(new SharedArrayBuffer(4 * CONTROL_SLOTS))

function defaultThreads(): number {
  const setting = process.env.LOADPATH_THREADS?.trim()
  if (!setting) return availableParallelism()
  if (/^[1-9]\d*$/.test(setting)) return Number(setting)
  throw new InputError(`LOADPATH_THREADS is "${setting}". Set it to a whole number from 1 up, or leave it unset.`)
}

/**
 * Threads that run WebAssembly kernels in one shared memory. The calling thread works too, and takes every task that
 * nobody else has claimed, so a worker that is slow to start or to wake holds nothing up.
 */
export class Team {
  readonly heap = new Heap()
  private kernels: Kernels
  private readonly kernelNumbers: Map<string, number>
  private control = createControl()
  private readonly values = new Float64Array(new SharedArrayBuffer(8 * 32))
  private readonly workers: Worker[] = []
  private sharableWork = 0
  private started = false
  private readonly module = (compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BINARY, 'base64')))

  constructor(
    readonly threads = 1,
    readonly interrupt: Interrupt = () => {},
  ) {
    this.kernels = this.instantiate()
    this.kernelNumbers = new Map(Object.keys(this.kernels).map((name, number) => [name, number]))
  }

  static async start(options: { threads?: number; interrupt?: Interrupt } = {}): Promise<Team> {
    const threads = Math.min(MAXIMUM_THREADS, Math.max(1, Math.floor(options.threads ?? defaultThreads())))
    return new Team(threads, options.interrupt)
  }

  /** How many threads should share work that takes one thread about this long. */
  tasksFor(nanoseconds: number): number {
    const tasks = Math.max(1, Math.min(this.threads, Math.floor(nanoseconds / GRAIN)))
    if (tasks === 1 || this.started) return tasks
    this.sharableWork += nanoseconds
    if (this.sharableWork < WORK_BEFORE_START) return 1
    this.startWorkers()
    return tasks
  }

  /** Calls `kernel(task, tasks, ...values)` for each task, on whichever threads are free, and returns when all are done. */
  run(kernel: KernelName, tasks: number, ...values: number[]): void {
    if (tasks <= 1 || this.workers.length === 0) return this.runAlone(kernel, tasks, ...values)
    const { control } = this
    this.checkHealth()
    this.values.set(values)
    control[KERNEL] = this.kernelNumbers.get(kernel)!
    control[TASKS] = tasks
    control[ARGUMENT_COUNT] = values.length
    control[GROWTHS] = this.heap.growths
    Atomics.store(control, UNFINISHED, tasks)
    Atomics.store(control, UNCLAIMED, tasks)
    if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, UNCLAIMED, tasks - 1)
    for (let left = tasks; left > 0; left = Atomics.load(control, UNCLAIMED)) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue
      this.kernels[kernel](left - 1, tasks, ...values)
      Atomics.sub(control, UNFINISHED, 1)
    }
    this.awaitWorkers()
  }

  /** As `run`, for work that is too small to share. */
  runAlone(kernel: KernelName, tasks: number, ...values: number[]): void {
    for (let task = 0; task < tasks; task++) this.kernels[kernel](task, tasks, ...values)
  }

  /** Gives the memory back to the system, if nothing is in it. */
  trim(): void {
    if (!this.heap.renewIfIdle()) return
    void this.stopWorkers()
    this.kernels = this.instantiate()
    // The old workers may linger for a moment, and must not see new jobs.
    this.control = createControl()
    this.started = false
  }

  async dispose(): Promise<void> {
    this.started = true
    await this.stopWorkers()
  }

  private instantiate(): Kernels {
    return new WebAssembly.Instance(this.module, { env: { memory: this.heap.memory } }).exports as Kernels
  }

  private async stopWorkers(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()))
  }

  private startWorkers(): void {
    this.started = true
    const workerData = { module: this.module, memory: this.heap.memory, control: this.control, values: this.values }
    try {
      while (this.workers.length < this.threads - 1) {
        const worker = new Worker(WORKER_SCRIPT, {
          eval: true,
          workerData,
          execArgv: [],
          resourceLimits: { maxYoungGenerationSizeMb: 1 },
        })
        worker.on('error', () => {}).unref()
        this.workers.push(worker)
      }
    } catch {
      // A worker that cannot start claims no tasks. The others give the same results without it.
    }
  }

  private awaitWorkers(): void {
    const { control } = this
    for (let spins = 0, stalled = 0, left; (left = Atomics.load(control, UNFINISHED)) > 0; spins++) {
      if (spins < SPINS) continue
      // Seconds are counted, not read off a clock, so that a computer's sleep is not taken for a dead worker.
      stalled = Atomics.wait(control, UNFINISHED, left, 1000) === 'timed-out' ? stalled + 1 : 0
      if (stalled >= STALL_SECONDS) Atomics.store(control, FAILED, 1)
      this.checkHealth()
    }
    this.checkHealth()
  }

  private checkHealth(): void {
    if (Atomics.load(this.control, FAILED) === 0) return
    throw new SolveError('A solver thread stopped working. Run again, with fewer threads if memory is short.')
  }
}
