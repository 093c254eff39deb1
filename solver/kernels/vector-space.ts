import { sum } from '../core/arrays'
import type { Address, Arena } from './heap'
import type { Team } from './team'

/** Doubles in a block of assembly/vectors.ts. */
const BLOCK = 256
const NANOSECONDS_PER_BLOCK = 80

/** Operations on vectors of one length in the team's memory. Each is padded with zeros to whole blocks. */
export class VectorSpace {
  readonly bytes: number
  private readonly blocks: number

  constructor(
    private readonly team: Team,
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
    return this.team.heap.doubles(vector, this.length)
  }

  clear(vector: Address): void {
    this.team.run('clearVector', this.tasks(), this.blocks, vector)
  }

  /** out = a · x + b · y */
  combine(out: Address, a: number, x: Address, b = 0, y = x): void {
    this.team.run('combine', this.tasks(), this.blocks, out, a, x, b, y)
  }

  dot(x: Address, y: Address): number {
    return this.reduce('dot', x, y)
  }

  /** x += step · direction and residual −= step · image. Returns the new residual's norm. */
  advance(step: number, x: Address, direction: Address, residual: Address, image: Address): number {
    return Math.sqrt(this.reduce('advance', step, x, direction, residual, image))
  }

  private reduce(kernel: 'dot' | 'advance', ...values: number[]): number {
    const { team, blocks } = this
    return team.heap.borrow((arena) => {
      const sums = arena.reserve(8 * blocks)
      team.run(kernel, this.tasks(), blocks, sums, ...values)
      return sum(team.heap.doubles(sums, blocks))
    })
  }

  private tasks(): number {
    return this.team.tasksFor(NANOSECONDS_PER_BLOCK * this.blocks)
  }
}
