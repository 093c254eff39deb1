// Minimizes MMA's separable approximations at given multipliers. See optimize/optimizers/mma-approximation.ts.
import { addDouble, addProduct, doubleAt, integerAt, laneSum, setDouble, taskStart } from './common'

/** Variables are taken 128 at a time, so that the passes over them stay in the cache. */
const CHUNK: usize = 1024
/** Keeps each approximation strictly convex, as in Svanberg's notes of 2007. */
const BLEND = 0.001

// A task's scratch has these chunks, and then one for each function.
const UP = 0
const DOWN = 1024
const MOVE = 2048
const ABOVE = 3072
const BELOW = 4096
const FLEXIBILITY = 5120
const FREE_FLEXIBILITY = 6144
const DERIVATIVES: usize = 7168

function risingPart(gradient: v128, convexity: v128): v128 {
  const size = f64x2.abs(gradient)
  return addProduct(addProduct(convexity, f64x2.splat(BLEND), size), f64x2.splat(0.5), f64x2.add(size, gradient))
}

function addParts(scratch: usize, gradients: usize, multiplier: v128, convexity: v128): void {
  for (let j: usize = 0; j < CHUNK; j += 16) {
    const at = scratch + j
    const gradient = v128.load(gradients + j)
    const rising = risingPart(gradient, convexity)
    v128.store(at, addProduct(v128.load(at, UP), multiplier, rising), UP)
    v128.store(at, addProduct(v128.load(at, DOWN), multiplier, f64x2.sub(rising, gradient)), DOWN)
  }
}

function findMoves(scratch: usize, variables: usize, distances: usize, moveLimit: f64, next: usize): void {
  const one = f64x2.splat(1)
  for (let j: usize = 0; j < CHUNK; j += 16) {
    const at = scratch + j
    const x = v128.load(variables + j)
    const spread = v128.load(distances + j)
    const up = v128.load(at, UP)
    const down = v128.load(at, DOWN)
    const ratio = f64x2.sqrt(f64x2.div(up, down))
    const wish = f64x2.div(f64x2.mul(spread, f64x2.sub(one, ratio)), f64x2.add(one, ratio))
    const reach = f64x2.pmin(f64x2.splat(moveLimit), f64x2.mul(f64x2.splat(0.9), spread))
    const move = f64x2.pmax(f64x2.pmin(wish, f64x2.pmin(reach, f64x2.sub(one, x))), f64x2.neg(f64x2.pmin(reach, x)))
    const shared = f64x2.div(spread, f64x2.mul(f64x2.sub(spread, move), f64x2.add(spread, move)))
    const above = f64x2.mul(shared, f64x2.add(spread, move))
    const below = f64x2.mul(shared, f64x2.sub(spread, move))
    const upward = f64x2.mul(f64x2.mul(up, above), f64x2.mul(above, above))
    const bending = addProduct(upward, f64x2.mul(down, below), f64x2.mul(below, below))
    const flexibility = f64x2.div(spread, f64x2.add(bending, bending))
    v128.store(next + j, f64x2.add(x, move))
    v128.store(at, move, MOVE)
    v128.store(at, above, ABOVE)
    v128.store(at, below, BELOW)
    v128.store(at, flexibility, FLEXIBILITY)
    v128.store(at, v128.and(flexibility, f64x2.eq(move, wish)), FREE_FLEXIBILITY)
  }
}

/** Adds to a function's value and scale, and leaves its sensitivities at the moved variables. */
function addFunction(scratch: usize, gradients: usize, convexity: v128, derivatives: usize, sums: usize): void {
  let value = f64x2.splat(0)
  let scale = value
  for (let j: usize = 0; j < CHUNK; j += 16) {
    const at = scratch + j
    const gradient = v128.load(gradients + j)
    const rising = risingPart(gradient, convexity)
    const upper = f64x2.mul(rising, v128.load(at, ABOVE))
    const lower = f64x2.mul(f64x2.sub(rising, gradient), v128.load(at, BELOW))
    const derivative = f64x2.sub(f64x2.mul(upper, v128.load(at, ABOVE)), f64x2.mul(lower, v128.load(at, BELOW)))
    v128.store(derivatives + j, derivative)
    value = addProduct(value, v128.load(at, MOVE), f64x2.sub(upper, lower))
    scale = addProduct(scale, f64x2.mul(derivative, derivative), v128.load(at, FLEXIBILITY))
  }
  addDouble(sums, laneSum(value))
  addDouble(sums + 8, laneSum(scale))
}

function curvature(scratch: usize, first: usize, second: usize): f64 {
  let even = f64x2.splat(0)
  let odd = even
  for (let j: usize = 0; j < CHUNK; j += 32) {
    const at = scratch + j
    even = addProduct(even, f64x2.mul(v128.load(first + j), v128.load(second + j)), v128.load(at, FREE_FLEXIBILITY))
    odd = addProduct(
      odd,
      f64x2.mul(v128.load(first + j, 16), v128.load(second + j, 16)),
      v128.load(at + 16, FREE_FLEXIBILITY),
    )
  }
  return laneSum(f64x2.add(even, odd))
}

function chunkOf(arrays: usize, index: usize, chunk: i32, chunks: i32): usize {
  const entry = arrays + 8 * index
  return chunk === chunks - 1 ? <usize>integerAt(entry, 1) : <usize>integerAt(entry, 0) + <usize>chunk * CHUNK
}

/**
 * `arrays` lists the variables, the spreads, the result and each gradient: the address of each, and that of its last
 * chunk. `weights` has each function's multiplier and convexity.
 * Each of the fixed `ranges` adds, to a row of `sums` for each function, its value,
 * its scale, and its curvature with each function up to itself.
 */
export function minimizeApproximations(
  task: i32,
  tasks: i32,
  ranges: i32,
  chunks: i32,
  arrays: usize,
  count: usize,
  weights: usize,
  moveLimit: f64,
  scratches: usize,
  sums: usize,
): void {
  const scratch = scratches + <usize>task * (DERIVATIVES + count * CHUNK)
  const rowBytes = (2 + count) * 8
  for (let range = taskStart(ranges, task, tasks), last = taskStart(ranges, task + 1, tasks); range < last; range++)
    for (
      let chunk = taskStart(chunks, range, ranges), end = taskStart(chunks, range + 1, ranges);
      chunk < end;
      chunk++
    ) {
      for (let at = scratch; at < scratch + MOVE; at += 16) v128.store(at, f64x2.splat(1e-300))
      for (let i: usize = 0; i < count; i++)
        if (load<f64>(weights + 16 * i) !== 0)
          addParts(
            scratch,
            chunkOf(arrays, 3 + i, chunk, chunks),
            v128.load64_splat(weights + 16 * i),
            v128.load64_splat(weights + 16 * i, 8),
          )
      const distances = chunkOf(arrays, 1, chunk, chunks)
      findMoves(scratch, chunkOf(arrays, 0, chunk, chunks), distances, moveLimit, chunkOf(arrays, 2, chunk, chunks))
      for (let i: usize = 0; i < count; i++) {
        const row = sums + (<usize>range * count + i) * rowBytes
        const derivatives = scratch + DERIVATIVES + i * CHUNK
        addFunction(
          scratch,
          chunkOf(arrays, 3 + i, chunk, chunks),
          v128.load64_splat(weights + 16 * i, 8),
          derivatives,
          row,
        )
        for (let k: usize = 0; k <= i; k++)
          addDouble(row + (2 + k) * 8, curvature(scratch, derivatives, scratch + DERIVATIVES + k * CHUNK))
      }
    }
}

/** Sets each variable's distance to its asymptotes. At the first step, that is the fraction `opening` of its range. */
export function moveAsymptotes(
  task: i32,
  tasks: i32,
  count: i32,
  distances: usize,
  last: usize,
  lastMoves: usize,
  variables: usize,
  moveLimit: f64,
  growth: f64,
  opening: f64,
): void {
  for (let j = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); j < end; j++) {
    const x = doubleAt(variables, j)
    const move = opening > 0 ? 0 : x - doubleAt(last, j)
    const trend = move * doubleAt(lastMoves, j)
    const range = (x + moveLimit < 1 ? x + moveLimit : 1) - (x > moveLimit ? x - moveLimit : 0)
    const spread = opening > 0 ? opening * range : doubleAt(distances, j) * (trend < 0 ? 0.7 : trend > 0 ? growth : 1)
    setDouble(distances, j, spread > 10 * range ? 10 * range : spread < 0.01 * range ? 0.01 * range : spread)
    setDouble(lastMoves, j, move)
    setDouble(last, j, x)
  }
}
