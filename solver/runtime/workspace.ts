import type { KernelName } from '../kernels/generated/binary'
import type { Heap } from './heap'
import { COPY, type Task, type ThreadPool } from './thread-pool'

const NANOSECONDS_PER_COPIED_VALUE = 1

/** One shared WebAssembly memory, and the kernels that a thread pool runs in it. */
export class Workspace {
  private kernels!: Record<KernelName, Task>
  private readonly kernelNumbers: Map<string, number>

  constructor(
    protected readonly pool: ThreadPool,
    readonly heap: Heap,
  ) {
    this.instantiate()
    this.kernelNumbers = new Map(Object.keys(this.kernels).map((name, number) => [name, number]))
  }

  get threads(): number {
    return this.pool.threads
  }

  /** How many threads should share work that takes one thread about this long. */
  tasksFor(nanoseconds: number): number {
    return this.pool.tasksFor(nanoseconds)
  }

  /** Calls `kernel(task, tasks, ...values)` for each task, on whichever threads are free, and returns when all are done. */
  run(kernel: KernelName, tasks: number, ...values: number[]): void {
    this.pool.dispatch(this.heap, this.kernelNumbers.get(kernel)!, this.kernels[kernel], tasks, values)
  }

  /** As `run`, for work that is too small to share. */
  runAlone(kernel: KernelName, tasks: number, ...values: number[]): void {
    for (let task = 0; task < tasks; task++) this.kernels[kernel](task, tasks, ...values)
  }

  /** `target.set(source)` for arrays that do not overlap. The threads share it if both lie in memories of theirs. */
  copy(target: Float64Array, source: Float64Array): void {
    const { pool } = this
    const { length } = source
    const [to, from] = [target, source].map((array) => pool.heaps.findIndex((heap) => heap.holds(array)))
    if (to < 0 || from < 0 || target.length < length) return target.set(source)
    const own: Task = (task, tasks) => {
      const [first, end] = [task, task + 1].map((part) => Math.floor((length * part) / tasks))
      target.set(source.subarray(first, end), first)
    }
    const tasks = pool.tasksFor(NANOSECONDS_PER_COPIED_VALUE * length)
    pool.dispatch(pool.heaps[to], COPY, own, tasks, [length, target.byteOffset, from, source.byteOffset])
  }

  protected instantiate(): void {
    const { exports } = new WebAssembly.Instance(this.pool.module, { env: { memory: this.heap.memory } })
    this.kernels = exports as Record<KernelName, Task>
  }
}
