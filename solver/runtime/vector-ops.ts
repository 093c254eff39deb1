import { maxMagnitude, sum } from '../core/arrays'
import type { KernelName } from '../kernels/generated/binary'
import type { Address, Values } from './heap'
import { Workspace } from './workspace'

/** The rest of the memory is left for copies of the arrays that found no room. */
const SHARED_BYTES = 2.2e9
/** A pass is cut into the same tasks for any number of threads, so that its sums are the same. */
const MIN_TASK = 4096
const MAX_TASKS = 128

export interface Pass {
  kernel: KernelName
  count: number
  /** Roughly, for each of `count`. */
  nanoseconds?: number
  /** The kernel's operands follow `count` in this order. A pass that sums has its totals before them. */
  writes?: Values[]
  reads?: Values[]
  numbers?: number[]
}

/**
 * Passes over element and nodal arrays, shared among the threads. They take any array, but a shared one, which lies
 * in this memory, need not be copied in and out by one thread.
 */
export class VectorOps extends Workspace {
  private sharedBytes = 0

  private hasRoom(bytes: number): boolean {
    return this.sharedBytes + bytes <= SHARED_BYTES
  }

  /** Zeros, shared if there is room. They are never given back, so a view of them cannot go stale. */
  array(length: number): Float64Array {
    const address = this.reserveShared(8 * length)
    return address ? this.heap.doubles(address, length) : new Float64Array(length)
  }

  /** As `array`. */
  integers(length: number): Int32Array {
    const address = this.reserveShared(4 * length)
    return address ? this.heap.integers(address, length) : new Int32Array(length)
  }

  /** A shared copy like those of `array`, or the values themselves if they are shared or there is no room. */
  toShared<Kind extends Values>(values: Kind): Kind {
    const address = this.heap.holds(values) ? 0 : this.reserveShared(values.byteLength)
    return address ? this.heap.copyOf(values, address) : values
  }

  private reserveShared(bytes: number): Address {
    if (!this.hasRoom(bytes)) return 0
    this.sharedBytes += bytes
    return this.heap.allocate(bytes, true)
  }

  /** Lends `work` a source of zeros, shared while there is room. They must not be used afterwards. */
  lend<Result>(work: (create: (length: number) => Float64Array) => Result): Result {
    let lent = 0
    try {
      return this.heap.borrow((arena) =>
        work((length) => {
          if (!this.hasRoom(8 * length)) return new Float64Array(length)
          lent += 8 * length
          this.sharedBytes += 8 * length
          return this.fill(this.heap.doubles(arena.reserve(8 * length), length), 0)
        }),
      )
    } finally {
      this.sharedBytes -= lent
    }
  }

  /** Runs a kernel of assembly/passes.ts or its like. Gives `width` totals of each task. */
  pass({ kernel, count, nanoseconds = 1, writes = [], reads = [], numbers = [] }: Pass, width = 0): Float64Array {
    return this.heap.borrow((arena) => {
      const tasks = Math.max(1, Math.min(MAX_TASKS, Math.floor(count / MIN_TASK)))
      const totals = arena.doubles(width * tasks)
      const arrays = [...writes, ...reads].map((values) => arena.staged(values))
      const addresses = [...(width > 0 ? [totals] : []), ...arrays].map(({ byteOffset }) => byteOffset)
      const run = this.tasksFor(nanoseconds * count) > 1 ? 'run' : 'runAlone'
      this[run](kernel, tasks, count, ...addresses, ...numbers)
      writes.forEach((values, i) => values === arrays[i] || values.set(arrays[i]))
      return totals.slice()
    })
  }

  /** A pass over arrays of one length. A kernel would run past the end of a shorter one. */
  each(kernel: KernelName, writes: Values[], reads: Values[], numbers: number[] = [], width = 0): Float64Array {
    const [{ length }, ...others] = [...writes, ...reads]
    if (others.some((values) => values.length !== length)) throw new RangeError('Expected arrays of one length.')
    return this.pass({ kernel, count: length, writes, reads, numbers }, width)
  }

  fill(target: Float64Array, value: number): Float64Array {
    if (!this.heap.holds(target)) return target.fill(value)
    this.each('fillValues', [target], [], [value])
    return target
  }

  /** Sets the entries for which the mask is not zero. */
  fillWhere(target: Float64Array, mask: Uint8Array, value: number): Float64Array {
    this.each('fillMarked', [target], [mask], [value])
    return target
  }

  scale(target: Float64Array, factor: number): void {
    this.each('scaleValues', [target], [], [factor])
  }

  /** target += factor · source */
  addScaled(target: Float64Array, factor: number, source: Float64Array): void {
    this.each('addScaledValues', [target], [source], [factor])
  }

  multiply(out: Float64Array, a: Float64Array, b: Float64Array): void {
    this.each('multiplyValues', [out], [a, b])
  }

  divide(out: Float64Array, a: Float64Array, b: Float64Array): void {
    this.each('divideValues', [out], [a, b])
  }

  dot(a: Float64Array, b: Float64Array): number {
    return sum(this.each('sumProducts', [], [a, b], [], 1))
  }

  sumOfMagnitudes(values: Float64Array): number {
    return sum(this.each('sumMagnitudes', [], [values], [], 1))
  }

  maxMagnitude(values: Float64Array): number {
    return maxMagnitude(this.each('findLargestMagnitude', [], [values], [], 1))
  }
}
