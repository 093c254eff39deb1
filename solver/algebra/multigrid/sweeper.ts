import type { ComputeContext } from '../../runtime/compute-context'
import type { Address, Arena } from '../../runtime/heap'
import type { Layout } from './layout'

// The numbers and the record of kernels/assembly/sweep.ts. Times are rough, for a group of four nodes.
const KINDS = {
  singleBricks: { number: 0, bufferBytes: 48, nanoseconds: 25 },
  doubleBricks: { number: 1, bufferBytes: 96, nanoseconds: 50 },
  stencils: { number: 2, bufferBytes: 144, nanoseconds: 60 },
}
const MODES = { smooth: 0, residual: 1, magnitudes: 2 }
const MASSES_FIELD = 6
const SCRATCH_BYTES = 1024

export interface SweptMatrix {
  kind: keyof typeof KINDS
  rows: Address
  layerStarts: Int32Array
  coefficients: Address
  moduli?: Address
}

/** Multiplies by one level's matrix on the threads. */
export class Sweeper {
  private readonly record: Int32Array
  private readonly nanoseconds: number
  private readonly mostTasks: number

  constructor(
    private readonly compute: ComputeContext,
    { planeStarts, count }: Layout,
    { kind, rows, layerStarts, coefficients, moduli = 0 }: SweptMatrix,
    arena: Arena,
  ) {
    const { number, bufferBytes, nanoseconds } = KINDS[kind]
    const planeCount = planeStarts.length - 1
    const widest = planeStarts.reduce((most, start, i) => Math.max(most, start - (planeStarts[i - 1] ?? start)), 0)
    const planeBytes = 64 * Math.ceil((bufferBytes * (widest + 1)) / 64)
    this.nanoseconds = nanoseconds * count
    // Each task repeats a layer, so it should own at least two.
    this.mostTasks = Math.min(compute.threads, Math.max(1, planeCount >> 1))
    const buffers = arena.zeros(this.mostTasks * (SCRATCH_BYTES + 2 * planeBytes))
    const starts = [planeStarts, layerStarts].map((values) => arena.copyIntegers(values))
    this.record = arena.integers(10)
    this.record.set([number, planeCount, ...starts, rows, coefficients, 0, moduli, buffers, planeBytes])
  }

  setMasses(masses: Address): void {
    this.record[MASSES_FIELD] = masses
  }

  /** The operands after `out` are those of the kernel `sweep`, as far as the mode needs them. */
  run(mode: keyof typeof MODES, x: Address, out: Address, ...operands: number[]): void {
    const tasks = Math.min(this.mostTasks, this.compute.tasksFor(this.nanoseconds))
    this.compute.run('sweep', tasks, this.record.byteOffset, MODES[mode], x, out, ...operands)
  }
}
