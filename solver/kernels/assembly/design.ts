// The optimization loop's passes over elements and variables. Their form is that of passes.ts.
import { doubleAt, integerAt, setDouble, taskStart } from './common'

/** The families of `Formula` in fem/materials/interpolation.ts. */
const RAMP = 1

function power(x: f64, exponent: f64): f64 {
  if (exponent === 3) return x * x * x
  if (exponent === 2) return x * x
  return exponent === 1 ? x : Math.pow(x, exponent)
}

/** weights = solid · volumeFraction · curve(density) */
export function weighElements(
  task: i32,
  tasks: i32,
  count: i32,
  weights: usize,
  volumeFractions: usize,
  density: usize,
  solid: f64,
  family: i32,
  penalty: f64,
  base: f64,
  slant: f64,
): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++) {
    const x = doubleAt(density, e)
    const bent = family === RAMP ? x / (1 + penalty * (1 - x)) : power(x, penalty)
    setDouble(weights, e, solid * doubleAt(volumeFractions, e) * (base + slant * x + (1 - base - slant) * bent))
  }
}

/** gradient += factor · volumeFraction · curve′(density) · products */
export function chainElements(
  task: i32,
  tasks: i32,
  count: i32,
  gradient: usize,
  volumeFractions: usize,
  density: usize,
  products: usize,
  factor: f64,
  family: i32,
  penalty: f64,
  base: f64,
  slant: f64,
): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++) {
    const x = doubleAt(density, e)
    const divisor = 1 + penalty * (1 - x)
    const bent = family === RAMP ? (1 + penalty) / (divisor * divisor) : penalty * power(x, penalty - 1)
    const derivative = slant + (1 - base - slant) * bent
    setDouble(
      gradient,
      e,
      doubleAt(gradient, e) + factor * doubleAt(volumeFractions, e) * derivative * doubleAt(products, e),
    )
  }
}

/** See optimize/maps/projection.ts. */
export function projectDensity(
  task: i32,
  tasks: i32,
  count: i32,
  steps: usize,
  output: usize,
  input: usize,
  sharpness: f64,
  threshold: f64,
  offset: f64,
  span: f64,
): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++) {
    const step = 1 - 2 / (Math.exp(2 * sharpness * (doubleAt(input, e) - threshold)) + 1)
    setDouble(steps, e, step)
    setDouble(output, e, (offset + step) / span)
  }
}

export function projectGradient(task: i32, tasks: i32, count: i32, gradient: usize, steps: usize, factor: f64): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++) {
    const step = doubleAt(steps, e)
    setDouble(gradient, e, doubleAt(gradient, e) * (factor * (1 - step * step)))
  }
}

/** Copies values, kept between 0 and 1. */
export function clampDensity(task: i32, tasks: i32, count: i32, density: usize, values: usize): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++) {
    const x = doubleAt(values, e)
    setDouble(density, e, x < 0 ? 0 : x > 1 ? 1 : x)
  }
}

export function sumGrayness(
  task: i32,
  tasks: i32,
  count: i32,
  totals: usize,
  volumeFractions: usize,
  density: usize,
): void {
  let total = 0.0
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++)
    total += 4 * doubleAt(volumeFractions, e) * doubleAt(density, e) * (1 - doubleAt(density, e))
  setDouble(totals, task, total)
}

/** A byte of material for each element, in its grid cell. */
export function quantizeDensity(
  task: i32,
  tasks: i32,
  count: i32,
  frame: usize,
  cells: usize,
  volumeFractions: usize,
  density: usize,
): void {
  for (let e = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); e < end; e++)
    store<u8>(frame + integerAt(cells, e), <u8>(255 * doubleAt(volumeFractions, e) * doubleAt(density, e) + 0.5))
}

/** Sets the variables to `next`. A task's totals are its largest move, and how many moves were above `noticeable`. */
export function takeStep(
  task: i32,
  tasks: i32,
  count: i32,
  totals: usize,
  variables: usize,
  next: usize,
  noticeable: f64,
): void {
  let largest = 0.0
  let moving = 0
  for (let j = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); j < end; j++) {
    const move = abs(doubleAt(next, j) - doubleAt(variables, j))
    if (move > largest) largest = move
    moving += i32(move > noticeable)
    setDouble(variables, j, doubleAt(next, j))
  }
  setDouble(totals, 2 * task, largest)
  setDouble(totals, 2 * task + 1, moving)
}
