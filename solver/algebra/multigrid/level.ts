import type { KernelName } from '../../kernels/generated/binary'
import type { ComputeContext } from '../../runtime/compute-context'
import type { Address, Arena } from '../../runtime/heap'
import type { NodalTerm } from './attachments'
import { FIRST_GROUP, GROUP_VALUES, type Layout } from './layout'

/** What a level hands down when the matrix changes. */
export interface CoarseData {
  /** The moments of the cells' stiffness and mass (0 for none), or on the finest level their weights. */
  stiffness: Address
  mass: Address
  /** Springs and supports, as kernels/assembly/coarsening.ts reads them. */
  springs: { count: number; places: Address; blocks: Address }
  term: NodalTerm
}

/** What all levels of a hierarchy share. */
export interface Hierarchy {
  compute: ComputeContext
  arena: Arena
  lambda: number
  mu: number
}

/** A level of the hierarchy, in single precision. Its cells are 2^depth elements wide. */
export abstract class Level {
  readonly load: Float32Array
  solution: Float32Array

  constructor(
    protected readonly hierarchy: Hierarchy,
    readonly layout: Layout,
    readonly depth: number,
  ) {
    this.load = this.createVector()
    this.solution = this.createVector()
  }

  /** Sets `solution` to about A⁻¹ load. */
  abstract cycle(): void

  /** Runs a kernel over the level's groups, each of which takes about this long. */
  runOnGroups(kernel: KernelName, nanoseconds: number, ...values: number[]): void {
    const { compute } = this.hierarchy
    compute.run(kernel, compute.tasksFor(nanoseconds * this.layout.count), FIRST_GROUP, this.layout.count, ...values)
  }

  protected createVector(): Float32Array {
    const { arena } = this.hierarchy
    const length = GROUP_VALUES * this.layout.capacity
    return arena.heap.floats(arena.zeros(4 * length), length)
  }

  /** Moments are integrals in units of an element, and gradients on this level are 2^depth times smaller. */
  protected moduli(): [lambda: number, mu: number] {
    return [this.hierarchy.lambda / 4 ** this.depth, this.hierarchy.mu / 4 ** this.depth]
  }
}

export interface CoarseLevel extends Level {
  /** Takes this level's own moments and low-rank term. */
  update(data: CoarseData, scratch: Arena): void
}
