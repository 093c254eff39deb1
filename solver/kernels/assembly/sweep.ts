// A sweep multiplies by a level's matrix one plane of nodes at a time, and uses each plane's product while it is in the
// cache. A task owns some planes, and repeats the layer below them. So every node gets the same terms in the same order
// however the planes are shared out, and no two tasks write to one place.
import { addProduct, clear, integerAt, laneSum, setDouble } from './common'
import { addDoubleBricks, addDoubleBricksWithMass, addSingleBricks, addSingleBricksWithMass } from './unrolled-bricks'
import { addStencilMagnitudes, addStencils } from './unrolled-stencils'

/** Written by algebra/multigrid/sweeper.ts, in this order. */
class Operator {
  kind: i32
  planeCount: i32
  /** The first group of each plane, and the first of `rows` in each layer of bricks. */
  planeStarts: usize
  layerStarts: usize
  rows: usize
  /** Brick weights, or stencils. */
  coefficients: usize
  masses: usize
  moduli: usize
  /** For each task, scratch and two plane buffers, which are zero between sweeps. */
  buffers: usize
  planeBytes: usize
}

const SINGLE_BRICKS = 0
const DOUBLE_BRICKS = 1
const STENCILS = 2
const SCRATCH_BYTES: usize = 1024

const SMOOTH = 0
const RESIDUAL = 1
const MAGNITUDES = 2

function firstPlane(operator: Operator, task: i32, tasks: i32): i32 {
  const starts = operator.planeStarts
  const first = integerAt(starts, 0)
  const target = first + <i32>((<i64>(integerAt(starts, operator.planeCount) - first) * task) / tasks)
  let plane = 0
  while (plane < operator.planeCount && integerAt(starts, plane) + integerAt(starts, plane + 1) < 2 * target) plane++
  return task === tasks ? operator.planeCount : plane
}

function addLayer(
  operator: Operator,
  plane: i32,
  mode: i32,
  x: usize,
  lower: usize,
  upper: usize,
  scratch: usize,
): void {
  const first = <usize>integerAt(operator.layerStarts, plane)
  const end = <usize>integerAt(operator.layerStarts, plane + 1)
  const rows = operator.rows
  const values = operator.coefficients
  const masses = operator.masses
  const moduli = operator.moduli
  if (operator.kind === SINGLE_BRICKS) {
    if (masses) addSingleBricksWithMass(rows, first, end, values, masses, moduli, x, lower, upper, scratch)
    else addSingleBricks(rows, first, end, values, masses, moduli, x, lower, upper, scratch)
  } else if (operator.kind === DOUBLE_BRICKS) {
    if (masses) addDoubleBricksWithMass(rows, first, end, values, masses, moduli, x, lower, upper, scratch)
    else addDoubleBricks(rows, first, end, values, masses, moduli, x, lower, upper, scratch)
  } else if (mode === MAGNITUDES) addStencilMagnitudes(rows, first, end, values, x, lower, upper)
  else addStencils(rows, first, end, values, x, lower, upper)
}

/** Moves the sums for the next and the previous node into their lanes, and packs the plane like a vector. */
function mergeShifts(buffer: usize, groups: usize): void {
  for (let component = buffer; component < buffer + 48; component += 16) {
    let previous = f32x4.splat(0)
    for (let at = component, end = component + groups * 144; at < end; at += 144) {
      const ahead = v128.load(at, 48)
      const fromLeft = f32x4.shuffle(previous, ahead, 3, 4, 5, 6)
      const fromRight = f32x4.shuffle(v128.load(at, 96), v128.load(at, 240), 1, 2, 3, 4)
      v128.store(at, f32x4.add(v128.load(at), f32x4.add(fromLeft, fromRight)))
      previous = ahead
    }
  }
  for (let source = buffer, target = buffer; target < buffer + groups * 48; source += 144, target += 48) {
    v128.store(target, v128.load(source))
    v128.store(target, v128.load(source, 16), 16)
    v128.store(target, v128.load(source, 32), 32)
  }
  clear(buffer + groups * 48, groups * 96)
}

/** Copies a product out, and returns its dot product with x. */
function takeProduct(buffer: usize, bytes: usize, x: usize, out: usize): f64 {
  const zero = f64x2.splat(0)
  let energy = zero
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(buffer + i)
    v128.store(buffer + i, zero)
    v128.store(out + i, value)
    energy = addProduct(energy, value, v128.load(x + i))
  }
  return laneSum(energy)
}

function takeResidual(buffer: usize, bytes: usize, load: usize, inverse: usize, out: usize): void {
  const zero = f32x4.splat(0)
  for (let i: usize = 0; i < bytes; i += 16) {
    const residual = f32x4.sub(v128.load(load + i), v128.load(buffer + i))
    v128.store(buffer + i, zero)
    v128.store(out + i, v128.and(residual, f32x4.ne(v128.load(inverse + i), zero)))
  }
}

function takeInverseSums(buffer: usize, bytes: usize, x: usize, out: usize): void {
  const zero = f32x4.splat(0)
  for (let i: usize = 0; i < bytes; i += 16) {
    const total = v128.load(buffer + i)
    v128.store(buffer + i, zero)
    v128.store(out + i, v128.and(f32x4.div(v128.load(x + i), total), f32x4.gt(total, zero)))
  }
}

function takeSmoothed(
  buffer: usize,
  bytes: usize,
  load: usize,
  inverse: usize,
  x: usize,
  earlier: usize,
  out: usize,
  keep: f32,
  recall: f32,
  step: f32,
): void {
  const zero = f32x4.splat(0)
  const keeps = f32x4.splat(keep)
  const recalls = f32x4.splat(recall)
  const steps = f32x4.splat(step)
  for (let i: usize = 0; i < bytes; i += 16) {
    const residual = f32x4.sub(v128.load(load + i), v128.load(buffer + i))
    const change = f32x4.mul(f32x4.mul(steps, v128.load(inverse + i)), residual)
    const base = f32x4.add(f32x4.mul(keeps, v128.load(x + i)), f32x4.mul(recalls, v128.load(earlier + i)))
    v128.store(buffer + i, zero)
    v128.store(out + i, f32x4.add(base, change))
  }
}

/**
 * In double precision: out = A x, with x · out for each plane in `load`. Otherwise, by mode:
 * out = keep · x + recall · earlier + step · inverse · (load − A x); out = load − A x; or out = x / (|A| x).
 */
export function sweep(
  task: i32,
  tasks: i32,
  record: usize,
  mode: i32,
  x: usize,
  out: usize,
  load: usize,
  inverse: usize,
  earlier: usize,
  keep: f32,
  recall: f32,
  step: f32,
): void {
  const operator = changetype<Operator>(record)
  const first = firstPlane(operator, task, tasks)
  const end = firstPlane(operator, task + 1, tasks)
  if (first >= end) return
  const groupBytes: usize = operator.kind === DOUBLE_BRICKS ? 96 : 48
  const bufferBytes: usize = operator.kind === STENCILS ? 144 : groupBytes
  const scratch = operator.buffers + <usize>task * (SCRATCH_BYTES + 2 * operator.planeBytes)
  let lower = scratch + SCRATCH_BYTES
  let upper = lower + operator.planeBytes
  for (let plane = max(first - 1, 0); plane < end; plane++) {
    const start = <usize>integerAt(operator.planeStarts, plane)
    const next = <usize>integerAt(operator.planeStarts, plane + 1)
    addLayer(operator, plane, mode, x, lower - start * bufferBytes, upper - next * bufferBytes, scratch)
    if (operator.kind === STENCILS) mergeShifts(lower, next - start)
    const at = start * groupBytes
    const bytes = (next - start) * groupBytes
    if (plane < first) clear(lower, bytes)
    else if (operator.kind === DOUBLE_BRICKS) setDouble(load, plane, takeProduct(lower, bytes, x + at, out + at))
    else if (mode === SMOOTH)
      takeSmoothed(lower, bytes, load + at, inverse + at, x + at, earlier + at, out + at, keep, recall, step)
    else if (mode === RESIDUAL) takeResidual(lower, bytes, load + at, inverse + at, out + at)
    else takeInverseSums(lower, bytes, x + at, out + at)
    const done = lower
    lower = upper
    upper = done
  }
  clear(lower, operator.planeBytes)
  clear(upper, bufferBytes)
}
