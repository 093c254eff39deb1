// Vectors of doubles, padded with zeros to whole blocks. Sums are formed a block at a time, whatever the thread count.
import { addProduct, clear, integerAt, laneSum, setDouble, taskStart, subtractProduct } from './common'

const BLOCK_BYTES: usize = 2048

function blockStart(blocks: i32, task: i32, tasks: i32): usize {
  return <usize>taskStart(blocks, task, tasks) * BLOCK_BYTES
}

export function clearVector(task: i32, tasks: i32, blocks: i32, target: usize): void {
  const start = blockStart(blocks, task, tasks)
  clear(target + start, blockStart(blocks, task + 1, tasks) - start)
}

/** out = a · x + b · y */
export function combine(task: i32, tasks: i32, blocks: i32, out: usize, a: f64, x: usize, b: f64, y: usize): void {
  const first = f64x2.splat(a)
  const second = f64x2.splat(b)
  for (let i = blockStart(blocks, task, tasks), end = blockStart(blocks, task + 1, tasks); i < end; i += 16)
    v128.store(out + i, addProduct(f64x2.mul(first, v128.load(x + i)), second, v128.load(y + i)))
}

function dotBlock(x: usize, y: usize): f64 {
  let even = f64x2.splat(0)
  let odd = even
  for (let i: usize = 0; i < BLOCK_BYTES; i += 32) {
    even = addProduct(even, v128.load(x + i), v128.load(y + i))
    odd = addProduct(odd, v128.load(x + i, 16), v128.load(y + i, 16))
  }
  return laneSum(f64x2.add(even, odd))
}

/** The products of x with each of a list of vectors, whose sums follow each other. */
export function dotEach(task: i32, tasks: i32, blocks: i32, sums: usize, x: usize, vectors: usize, count: i32): void {
  for (let block = taskStart(blocks, task, tasks), last = taskStart(blocks, task + 1, tasks); block < last; block++) {
    const at = <usize>block * BLOCK_BYTES
    for (let k = 0; k < count; k++)
      setDouble(sums, k * blocks + block, dotBlock(x + at, <usize>integerAt(vectors, k) + at))
  }
}

/** x −= Σ amount · vector */
export function subtractEach(
  task: i32,
  tasks: i32,
  blocks: i32,
  x: usize,
  vectors: usize,
  amounts: usize,
  count: i32,
): void {
  for (let at = blockStart(blocks, task, tasks), end = blockStart(blocks, task + 1, tasks); at < end; at += BLOCK_BYTES)
    for (let k = 0; k < count; k++) {
      const amount = v128.load64_splat(amounts + 8 * k)
      const vector = <usize>integerAt(vectors, k)
      for (let i = at; i < at + BLOCK_BYTES; i += 16)
        v128.store(x + i, subtractProduct(v128.load(x + i), amount, v128.load(vector + i)))
    }
}

/** x += step · direction and residual −= step · image. Sums the squares of the new residual. */
export function advance(
  task: i32,
  tasks: i32,
  blocks: i32,
  sums: usize,
  step: f64,
  x: usize,
  direction: usize,
  residual: usize,
  image: usize,
): void {
  const factor = f64x2.splat(step)
  for (let block = taskStart(blocks, task, tasks), last = taskStart(blocks, task + 1, tasks); block < last; block++) {
    let squares = f64x2.splat(0)
    for (let i = <usize>block * BLOCK_BYTES, end = i + BLOCK_BYTES; i < end; i += 16) {
      v128.store(x + i, addProduct(v128.load(x + i), factor, v128.load(direction + i)))
      const value = subtractProduct(v128.load(residual + i), factor, v128.load(image + i))
      v128.store(residual + i, value)
      squares = addProduct(squares, value, value)
    }
    setDouble(sums, block, laneSum(squares))
  }
}
