import { InputError } from '../core/errors'
import type { Disposable } from './resources'

/** A byte offset into the solvers' memory. 0 means none. */
export type Address = number

export type Values = Float64Array | Int32Array | Uint8Array

const PAGE_BYTES = 65536
const MAXIMUM_PAGES = 65536
const ALIGNMENT = 64
/** The first page holds the kernels' constant tables. The last stays unused, so that the end of an array never wraps around to 0. */
const HEAP_BYTES = (MAXIMUM_PAGES - 1) * PAGE_BYTES

/** Less than this is not worth starting the threads again for. */
const WORTH_RETURNING = 64e6

const createMemory = (): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true })

/** The shared WebAssembly memory, and a first-fit allocator for it. Views stay valid when it grows. */
export class Heap {
  memory = createMemory()
  /** How often the memory has grown. */
  growths = 0
  private buffer = this.memory.buffer
  /** Each growth gives the memory a new buffer object, and the old ones stay in use. */
  private buffers = new WeakSet<ArrayBufferLike>([this.buffer])
  private readonly gaps = [{ start: PAGE_BYTES, end: HEAP_BYTES }]
  private readonly sizes = new Map<Address, number>()
  private untouched = 0

  get bytesInUse(): number {
    return [...this.sizes.values()].reduce((total, size) => total + size, 0)
  }

  /** Without `zeroed`, the block holds whatever was there. */
  allocate(bytes: number, zeroed: boolean): Address {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT
    const gap = this.gaps.find(({ start, end }) => end - start >= size)
    if (!gap)
      throw new InputError('The model needs more than the 4 GB that the solver can address. Use larger elements.')
    const address = gap.start
    this.growTo(address + size)
    gap.start += size
    this.sizes.set(address, size)
    // Fresh pages are zero already, and cost nothing until they are written.
    if (zeroed && address < this.untouched) this.doubles(address, Math.min(size, this.untouched - address) / 8).fill(0)
    this.untouched = Math.max(this.untouched, address + size)
    return address
  }

  release(address: Address): void {
    const freed = { start: address, end: address + this.sizes.get(address)! }
    this.sizes.delete(address)
    let index = this.gaps.findIndex(({ start }) => start >= freed.end)
    if (this.gaps[index].start === freed.end) freed.end = this.gaps.splice(index, 1)[0].end
    if (index > 0 && this.gaps[index - 1].end === freed.start) freed.start = this.gaps.splice(--index, 1)[0].start
    this.gaps.splice(index, 0, freed)
  }

  /** Whether so much of it has been used that it is worth giving back. */
  get isLarge(): boolean {
    return this.untouched >= WORTH_RETURNING
  }

  /** A memory cannot shrink. So a large one that holds nothing is exchanged for a new one, and then this is true. */
  renewIfIdle(): boolean {
    if (this.sizes.size > 0 || !this.isLarge) return false
    this.memory = createMemory()
    this.buffer = this.memory.buffer
    this.buffers = new WeakSet([this.buffer])
    this.untouched = 0
    return true
  }

  holds(array: ArrayBufferView): boolean {
    return this.buffers.has(array.buffer)
  }

  copyOf<Kind extends Values>(values: Kind, address: Address): Kind {
    const Type = values.constructor as new (buffer: ArrayBufferLike, address: Address, length: number) => Kind
    const copy = new Type(this.buffer, address, values.length)
    copy.set(values)
    return copy
  }

  doubles(address: Address, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length)
  }

  floats(address: Address, length: number): Float32Array {
    return new Float32Array(this.buffer, address, length)
  }

  integers(address: Address, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length)
  }

  /** Lends `work` an arena, and gives its blocks back afterwards. */
  borrow<Result>(work: (arena: Arena) => Result): Result {
    const arena = new Arena(this)
    try {
      return work(arena)
    } finally {
      arena.dispose()
    }
  }

  private growTo(bytes: number): void {
    const [pages, needed] = [this.buffer.byteLength / PAGE_BYTES, Math.ceil(bytes / PAGE_BYTES)]
    if (needed <= pages) return
    try {
      this.memory.grow(Math.min(MAXIMUM_PAGES, needed + 256) - pages)
    } catch {
      throw new InputError('This computer has too little free memory for the model. Use larger elements.')
    }
    this.buffer = this.memory.buffer
    this.buffers.add(this.buffer)
    this.growths++
  }
}

/** Blocks that are given back together. An array's address is its `byteOffset`. */
export class Arena {
  private readonly blocks: Address[] = []
  private readonly adopted: Disposable[] = []

  constructor(readonly heap: Heap) {}

  /** A block that the caller overwrites. */
  reserve(bytes: number): Address {
    return this.keep(this.heap.allocate(bytes, false))
  }

  zeros(bytes: number): Address {
    return this.keep(this.heap.allocate(bytes, true))
  }

  doubles(length: number): Float64Array {
    return this.heap.doubles(this.zeros(8 * length), length)
  }

  integers(length: number): Int32Array {
    return this.heap.integers(this.zeros(4 * length), length)
  }

  copyDoubles(values: ArrayLike<number>): Address {
    const address = this.reserve(8 * values.length)
    this.heap.doubles(address, values.length).set(values)
    return address
  }

  copyIntegers(values: ArrayLike<number>): Address {
    const address = this.reserve(4 * values.length)
    this.heap.integers(address, values.length).set(values)
    return address
  }

  /** The values in this memory: themselves, or a copy that lasts as long as the arena. */
  staged<Kind extends Values>(values: Kind): Kind {
    return this.heap.holds(values) ? values : this.heap.copyOf(values, this.reserve(values.byteLength))
  }

  /** As `staged`, for an array from a caller. A kernel would read past the end of one that is too short. */
  stage(values: Float64Array, length: number): Address {
    if (values.length !== length) throw new RangeError(`Expected ${length} values, but got ${values.length}.`)
    return this.staged(values).byteOffset
  }

  /** Runs a constructor's body, and gives the blocks back if it throws. */
  guard<Result>(build: () => Result): Result {
    try {
      return build()
    } catch (error) {
      this.dispose()
      throw error
    }
  }

  /** Disposes of `owner` along with the blocks. */
  adopt<Owner extends Disposable>(owner: Owner): Owner {
    this.adopted.push(owner)
    return owner
  }

  dispose(): void {
    for (const owner of this.adopted.splice(0)) owner.dispose()
    for (const address of this.blocks.splice(0)) this.heap.release(address)
  }

  private keep(address: Address): Address {
    this.blocks.push(address)
    return address
  }
}
