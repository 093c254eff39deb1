import { Worker } from 'node:worker_threads'
import { SolveError } from '../core/errors'
import type { Heap } from './heap'

// Slots of the control array. The two counters that threads spin on have a cache line each.
const UNCLAIMED = 0
const UNFINISHED = 16
const MEMORY = 32
const KERNEL = 33
const TASKS = 34
const ARGUMENT_COUNT = 35
const GROWTHS = 36
const FAILED = 37
const SLEEPERS = 38
const CONTROL_SLOTS = 48

/** In place of a kernel's number: copies doubles from one memory to another, which no kernel can. */
export const COPY = -1

/**
 * Waking a thread can take as long as a kernel does, so a waiting thread spins first. It earns that time by working:
 * this fraction of it, saved up to the longest spin. So it costs a busy machine little. Times are in milliseconds.
 */
const SPIN = { fraction: 0.25, shortest: 0.05, longest: 3 }
const SPINS_PER_LOOK_AT_CLOCK = 1024
/** The least work, in nanoseconds, that is worth handing to another thread. */
const GRAIN = 20_000
/** Starting threads slows a small run. It waits for one job of this many nanoseconds, or for that many in all. */
const WORK_BEFORE_START = { job: 2e6, all: 200e6 }
const STALL_SECONDS = 120

// A job's description is read only after claiming one of its tasks, and the job cannot end before that task does.
// Growing by nothing makes this thread see a memory's new size.
const WORKER_SCRIPT = `
const { module, memories, control, values } = require('node:worker_threads').workerData
const kernels = memories.map((memory) => Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports))
function copy(task, tasks, [length, target, sourceMemory, source]) {
  const [first, end] = [task, task + 1].map((part) => Math.floor((length * part) / tasks))
  const part = (memory, address) => new Float64Array(memories[memory].buffer, address + 8 * first, end - first)
  part(control[${MEMORY}], target).set(part(sourceMemory, source))
}
for (let spins = 0, growths = 0, earned = 0, idleSince = performance.now(); ; ) {
  const left = Atomics.load(control, ${UNCLAIMED})
  if (left === 0 && ++spins % ${SPINS_PER_LOOK_AT_CLOCK} === 0 && performance.now() > idleSince + earned + ${SPIN.shortest}) {
    Atomics.add(control, ${SLEEPERS}, 1)
    Atomics.wait(control, ${UNCLAIMED}, 0)
    Atomics.sub(control, ${SLEEPERS}, 1)
    earned = 0
    idleSince = performance.now()
  }
  if (left === 0 || Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) !== left) continue
  const start = performance.now()
  earned = Math.max(0, earned - (start - idleSince))
  try {
    if (growths !== control[${GROWTHS}]) for (const memory of memories) memory.grow(0)
    growths = control[${GROWTHS}]
    const kernel = kernels[control[${MEMORY}]][control[${KERNEL}]]
    if (control[${KERNEL}] === ${COPY}) copy(left - 1, control[${TASKS}], values)
    else kernel(left - 1, control[${TASKS}], ...values.subarray(0, control[${ARGUMENT_COUNT}]))
  } catch {
    Atomics.store(control, ${FAILED}, 1)
  }
  if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED})
  idleSince = performance.now()
  earned = Math.min(${SPIN.longest}, earned + ${SPIN.fraction} * (idleSince - start))
}`

const createControl = (): Int32Array => new Int32Array(new SharedArrayBuffer(4 * CONTROL_SLOTS))

export type Task = (task: number, tasks: number, ...values: number[]) => void

/**
 * Threads that claim tasks from a counter. The calling thread works too, and takes every task that nobody else has
 * claimed, so a worker that is slow to start or to wake holds nothing up.
 */
export class ThreadPool {
  private control = createControl()
  private readonly values = new Float64Array(new SharedArrayBuffer(8 * 32))
  private readonly workers: Worker[] = []
  private sharableWork = 0
  private started = false
  private earnedSpin = 0

  constructor(
    readonly threads: number,
    readonly module: WebAssembly.Module,
    readonly heaps: Heap[],
  ) {}

  /** How many threads should share work that takes one thread about this long. */
  tasksFor(nanoseconds: number): number {
    const tasks = Math.max(1, Math.min(this.threads, Math.floor(nanoseconds / GRAIN)))
    if (tasks === 1 || this.started) return tasks
    this.sharableWork += nanoseconds
    if (nanoseconds < WORK_BEFORE_START.job && this.sharableWork < WORK_BEFORE_START.all) return 1
    this.startWorkers()
    return tasks
  }

  /** Returns when all tasks are done. Workers call the kernel of that number in `heap`, and this thread calls `own`. */
  dispatch(heap: Heap, kernel: number, own: Task, tasks: number, values: number[]): void {
    if (tasks <= 1 || this.workers.length === 0) {
      for (let task = 0; task < tasks; task++) own(task, tasks, ...values)
      return
    }
    const { control, heaps } = this
    this.checkHealth()
    this.values.set(values)
    control[MEMORY] = heaps.indexOf(heap)
    control[KERNEL] = kernel
    control[TASKS] = tasks
    control[ARGUMENT_COUNT] = values.length
    control[GROWTHS] = heaps.reduce((total, { growths }) => total + growths, 0)
    Atomics.store(control, UNFINISHED, tasks)
    Atomics.store(control, UNCLAIMED, tasks)
    if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, UNCLAIMED, tasks - 1)
    const start = performance.now()
    for (let left = tasks; left > 0; left = Atomics.load(control, UNCLAIMED)) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue
      own(left - 1, tasks, ...values)
      Atomics.sub(control, UNFINISHED, 1)
    }
    const idleSince = performance.now()
    const earned = Math.min(SPIN.longest, this.earnedSpin + SPIN.fraction * (idleSince - start))
    this.awaitWorkers(idleSince + earned + SPIN.shortest)
    this.earnedSpin = Math.max(0, earned - (performance.now() - idleSince))
  }

  /** After a heap has exchanged its memory. New workers start when there is work for them. */
  restart(): Promise<void> {
    // The old workers may linger for a moment, and must not see new jobs.
    this.control = createControl()
    this.started = false
    return this.stopWorkers()
  }

  async dispose(): Promise<void> {
    this.started = true
    await this.stopWorkers()
  }

  private async stopWorkers(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()))
  }

  private startWorkers(): void {
    this.started = true
    const { module, control, values } = this
    const workerData = { module, memories: this.heaps.map(({ memory }) => memory), control, values }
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

  private awaitWorkers(spinUntil: number): void {
    const { control } = this
    for (let spins = 1, stalled = 0, left; (left = Atomics.load(control, UNFINISHED)) > 0; spins++) {
      if (spins % SPINS_PER_LOOK_AT_CLOCK !== 0 || performance.now() < spinUntil) continue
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
