import { sum } from '../core/arrays'
import type { Address, Arena } from './heap'
import type { Workspace } from './workspace'

/** Doubles in a block of assembly/vectors.ts. */
const BLOCK = 256
const NANOSECONDS_PER_BLOCK = 80

/** Operations on vectors of one length in the solvers' memory. Each is padded with zeros to whole blocks. */
export class VectorSpace {
  readonly bytes: number
  private readonly blocks: number

  constructor(
    private readonly compute: Workspace,
    readonly length: number,
  ) {
    this.blocks = Math.ceil(length / BLOCK)
    this.bytes = 8 * BLOCK * this.blocks
  }

  zeros(arena: Arena): Address {
    const vector = arena.reserve(this.bytes)
    this.clear(vector)
    return vector
  }

  view(vector: Address): Float64Array {
    return this.compute.heap.doubles(vector, this.length)
  }

  clear(vector: Address): void {
    this.compute.run('clearVector', this.tasks(), this.blocks, vector)
  }

  /** out = a · x + b · y */
  combine(out: Address, a: number, x: Address, b = 0, y = x): void {
    this.compute.run('combine', this.tasks(), this.blocks, out, a, x, b, y)
  }

  dot(x: Address, y: Address): number {
    return this.dots(x, [y])[0]
  }

  /** Removes from x what lies along some orthonormal vectors. */
  project(x: Address, vectors: Address[]): void {
    const { compute } = this
    if (vectors.length === 0) return
    const amounts = this.dots(x, vectors)
    compute.heap.borrow((arena) => {
      const lists = [arena.copyIntegers(vectors), arena.copyDoubles(amounts)]
      compute.run('subtractEach', this.tasks(vectors.length), this.blocks, x, ...lists, vectors.length)
    })
  }

  /** x += step · direction and residual −= step · image. Returns the new residual's norm. */
  advance(step: number, x: Address, direction: Address, residual: Address, image: Address): number {
    const { compute, blocks } = this
    return compute.heap.borrow((arena) => {
      const sums = arena.reserve(8 * blocks)
      compute.run('advance', this.tasks(2), blocks, sums, step, x, direction, residual, image)
      return Math.sqrt(sum(compute.heap.doubles(sums, blocks)))
    })
  }

  private dots(x: Address, vectors: Address[]): number[] {
    const { compute, blocks } = this
    return compute.heap.borrow((arena) => {
      const sums = arena.reserve(8 * blocks * vectors.length)
      compute.run('dotEach', this.tasks(vectors.length), blocks, sums, x, arena.copyIntegers(vectors), vectors.length)
      return vectors.map((_, k) => sum(compute.heap.doubles(sums + 8 * blocks * k, blocks)))
    })
  }

  private tasks(passes = 1): number {
    return this.compute.tasksFor(NANOSECONDS_PER_BLOCK * this.blocks * passes)
  }
}
