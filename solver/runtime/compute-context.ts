import { availableParallelism } from 'node:os'
import { InputError, type Interrupt } from '../core/errors'
import { KERNEL_BINARY } from '../kernels/generated/binary'
import { collectGarbage } from './garbage'
import { Heap } from './heap'
import { ThreadPool } from './thread-pool'
import { VectorOps } from './vector-ops'
import { Workspace } from './workspace'

const MAXIMUM_THREADS = 256

let compiled: WebAssembly.Module | undefined
/** Whether an earlier run on this thread has left a large memory behind. */
let hasLeftovers = false

function defaultThreads(): number {
  const setting = process.env.LOADPATH_THREADS?.trim()
  if (!setting) return availableParallelism()
  if (/^[1-9]\d*$/.test(setting)) return Number(setting)
  throw new InputError(`LOADPATH_THREADS is "${setting}". Set it to a whole number from 1 up, or leave it unset.`)
}

/** The threads of a run, with two memories: this one for the linear solvers, and `fields` for the model's arrays. */
export class ComputeContext extends Workspace {
  readonly vectorOps: VectorOps
  private retiring?: Promise<void>

  constructor(
    threads = 1,
    readonly interrupt: Interrupt = () => {},
  ) {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BINARY, 'base64'))
    const heaps = [new Heap(), new Heap()]
    super(new ThreadPool(threads, compiled, heaps), heaps[0])
    this.vectorOps = new VectorOps(this.pool, heaps[1])
  }

  static async start(options: { threads?: number; interrupt?: Interrupt } = {}): Promise<ComputeContext> {
    const threads = Math.min(MAXIMUM_THREADS, Math.max(1, Math.floor(options.threads ?? defaultThreads())))
    if (hasLeftovers) collectGarbage()
    hasLeftovers = false
    return new ComputeContext(threads, options.interrupt)
  }

  /** Lets go of the solvers' memory, if it is large and nothing is in it. */
  trim(): void {
    if (!this.heap.renewIfIdle()) return
    this.retiring = this.pool.restart()
    this.instantiate()
  }

  /** Waits until what `trim` let go of is back with the system. */
  async reclaim(): Promise<void> {
    if (!this.retiring) return
    await this.retiring
    this.retiring = undefined
    collectGarbage()
  }

  dispose(): Promise<void> {
    hasLeftovers ||= this.heap.isLarge || this.vectorOps.heap.isLarge
    return this.pool.dispose()
  }
}
